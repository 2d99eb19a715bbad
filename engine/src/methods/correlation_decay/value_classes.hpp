// Sorting a variable's values into classes that an expansion need try only once.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "lll/value_set.hpp"

namespace lllcount {

struct ValueClass {
  Value value;         // The one that stands for all.
  double probability;  // Of all together; above zero.
};

// Appends a class for each value of `apart`, and last one for all the others, which have equal probabilities if
// `are_even`. Returns those others if there are several.
inline ValueSet add_value_classes(std::span<const double> probabilities, ValueSet apart, bool are_even,
                                  std::vector<ValueClass>& classes) {
  const auto size = static_cast<Value>(probabilities.size());
  const ValueSet domain = size > kHighValues ? kAllValues : ~values_from(size);
  const auto for_each_of = [&](ValueSet set, const auto& visit) {
    for (; set != 0; set &= set - 1) {
      const auto first = static_cast<Value>(std::countr_zero(set));
      for (Value value = first; value < (first == kHighValues ? size : first + 1); ++value) visit(value);
    }
  };
  Value others = size;
  for_each_of(domain & apart, [&](Value value) {
    --others;
    if (probabilities[value] > 0) classes.push_back({value, probabilities[value]});
  });
  if (others == 0) return 0;
  const ValueSet rest = domain & ~apart;
  const auto first = static_cast<Value>(std::countr_zero(rest));
  double probability = are_even ? probabilities[first] * others : 0;
  if (!are_even) for_each_of(rest, [&](Value value) { probability += probabilities[value]; });
  if (probability > 0) classes.push_back({first, probability});
  return others > 1 ? rest : 0;
}

}  // namespace lllcount
