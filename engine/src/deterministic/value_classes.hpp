// Sorting a variable's values into classes that an expansion need try only once.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "analysis/value_set.hpp"

namespace lllcount {

struct ValueClass {
  Value value;    // The one that stands for all.
  double chance;  // Of all together; above zero.
};

// Appends a class for each value of `apart`, and last one for all the others, which have equal chances if
// `are_even`. Returns those others if there are several.
inline ValueSet add_value_classes(std::span<const double> chances, ValueSet apart, bool are_even,
                                  std::vector<ValueClass>& classes) {
  const auto size = static_cast<Value>(chances.size());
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
    if (chances[value] > 0) classes.push_back({value, chances[value]});
  });
  if (others == 0) return 0;
  const ValueSet rest = domain & ~apart;
  const auto first = static_cast<Value>(std::countr_zero(rest));
  double chance = are_even ? chances[first] * others : 0;
  if (!are_even) for_each_of(rest, [&](Value value) { chance += chances[value]; });
  if (chance > 0) classes.push_back({first, chance});
  return others > 1 ? rest : 0;
}

}  // namespace lllcount
