// The hazard H = -ln P, the form in which the methods answer. Hazards of independent parts add up, and one Wide
// holds both P = e^-960 and 1 - P = 2^-2000 to full precision.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "support/wide.hpp"

namespace lllcount {

// Below this, x, -ln(1 - x) and 1 - e^-x agree to within one roundoff.
inline constexpr double kLinearBelow = 0x1p-60;

// -ln(1 - failure).
inline Wide hazard_of(Wide failure) {
  if (failure < kLinearBelow) return failure;
  return failure >= 1 ? kInfinity : -std::log1p(-failure.value());
}

// 1 - e^-hazard.
inline Wide failure_of(Wide hazard) { return hazard < kLinearBelow ? hazard : -std::expm1(-hazard.value()); }

// Bounds on a hazard. The default says that nothing can fail.
struct Hazard {
  Wide lower;
  Wide upper;

  static Hazard unknown() { return {0, kInfinity}; }

  [[nodiscard]] Wide width() const { return excess(upper, lower); }

  // Allows for a relative error of `roundoffs` roundoffs in each end, and for the rounding of this step.
  [[nodiscard]] Hazard widened(double roundoffs) const {
    const double slack = 2 * (roundoffs + 2) * kRoundoff;
    return {lower * (1 - slack), upper * (1 + slack)};
  }

  // Rounds outward.
  friend Hazard operator+(const Hazard& a, const Hazard& b) {
    return Hazard{a.lower + b.lower, a.upper + b.upper}.widened(0);
  }
  Hazard& operator+=(const Hazard& other) { return *this = *this + other; }

  friend Hazard intersection(const Hazard& a, const Hazard& b) {
    return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
  }
};

// Adds in pairs, so that the allowance for rounding grows with the logarithm of the number of terms.
inline Hazard sum(std::span<const Hazard> terms) {
  if (terms.size() <= 1) return terms.empty() ? Hazard{} : terms.front();
  return sum(terms.first(terms.size() / 2)) + sum(terms.subspan(terms.size() / 2));
}

}  // namespace lllcount
