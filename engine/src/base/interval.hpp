// Bounds on a non-negative double.
#pragma once

#include <algorithm>

#include "base/extended_float.hpp"

namespace lllcount {

// Products below this may have lost bits to underflow, so they count as "somewhere from 0 to here".
inline constexpr double kTiny = 1e-280;

struct Interval {
  double lower = 0;
  double upper = 0;

  [[nodiscard]] double width() const { return upper - lower; }
  [[nodiscard]] double middle() const { return (lower + upper) / 2; }

  // Allows for a relative error of `roundoffs` roundoffs in each end, for underflow, and for this step's rounding.
  [[nodiscard]] Interval widened(double roundoffs) const {
    const double slack = 2 * (roundoffs + 2) * kRoundoff;
    return {lower > 2 * kTiny ? lower * (1 - slack) : 0, std::max(upper * (1 + slack), kTiny)};
  }

  // These do not round outward: the caller counts its operations and widens once.
  friend Interval operator*(Interval a, Interval b) { return {a.lower * b.lower, a.upper * b.upper}; }
  friend Interval operator*(Interval a, double factor) { return {a.lower * factor, a.upper * factor}; }
  friend Interval operator/(Interval a, Interval b) {
    return {b.upper > 0 ? a.lower / b.upper : 0, b.lower > 0 ? a.upper / b.lower : kInfinity};
  }
  friend Interval complement(Interval probability) {
    return {std::max(1 - probability.upper, 0.0), 1 - probability.lower};
  }

  friend Interval intersection(Interval a, Interval b) {
    return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
  }
};

}  // namespace lllcount
