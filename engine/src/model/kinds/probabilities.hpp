// Arithmetic on one variable's probabilities, shared by the kinds and the exact counter.
#pragma once

#include <algorithm>
#include <cstddef>
#include <lllcount/instance.hpp>
#include <span>

#include "base/extended_float.hpp"

namespace lllcount {

// The relative error of a variable's probability, in roundoffs.
inline constexpr double kProbabilityRoundoffs = 3;

// The probability of any value but `value`. Subtraction is used only where it cancels nothing.
inline double probability_of_others(std::span<const double> probabilities, Value value) {
  if (probabilities.size() == 2) return probabilities[1 - value];
  if (probabilities[value] <= 0.5) return 1 - probabilities[value];
  long double sum = 0;
  for (std::size_t other = 0; other < probabilities.size(); ++other) sum += other == value ? 0 : probabilities[other];
  return static_cast<double>(sum);
}

// The relative error of that, in roundoffs. A long double has at least 11 more bits than a double.
inline double others_roundoffs(std::size_t domain_size) {
  return kProbabilityRoundoffs + 1 + static_cast<double>(domain_size) / 2048;
}

// The index at which the running total of `count` shares passes `point`. It never has a share of zero, even if
// rounding leaves the point beyond the last total.
template <class Number, class Share>
Value index_at(Number point, std::size_t count, const Share& share) {
  Number total = 0;
  Value chosen = 0;
  for (Value index = 0; index < count && total <= point; ++index) {
    const Number part = share(index);
    if (part > 0) chosen = index;
    total += part;
  }
  return chosen;
}

// The same in logarithmic time, given the running totals and a uniform number in [0, 1).
inline std::size_t index_among_totals(std::span<const ExtendedFloat> totals, double uniform) {
  const ExtendedFloat point = totals.back() * uniform;
  const auto passed = [&](ExtendedFloat total) { return total <= point && total < totals.back(); };
  return static_cast<std::size_t>(std::ranges::partition_point(totals, passed) - totals.begin());
}

}  // namespace lllcount
