// The negative log probability H = -ln P, the form in which the methods answer. Negative log probabilities of
// independent parts add up, and one ExtendedFloat holds both P = e^-960 and 1 - P = 2^-2000 to full precision.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/extended_float.hpp"

namespace lllcount {

// Below this, x, -ln(1 - x) and 1 - e^-x agree to within one roundoff.
inline constexpr double kLinearBelow = 0x1p-60;

// -ln(1 - failure).
inline ExtendedFloat neg_log_of(ExtendedFloat failure) {
  if (failure < kLinearBelow) return failure;
  return failure >= 1 ? kInfinity : -std::log1p(-failure.value());
}

// 1 - e^-negative log probability.
inline ExtendedFloat failure_of(ExtendedFloat neg_log) {
  return neg_log < kLinearBelow ? neg_log : -std::expm1(-neg_log.value());
}

// Bounds on a negative log probability. The default says that nothing can fail.
struct NegLog {
  ExtendedFloat lower;
  ExtendedFloat upper;

  static NegLog unknown() { return {0, kInfinity}; }

  [[nodiscard]] ExtendedFloat width() const { return excess(upper, lower); }

  // Allows for a relative error of `roundoffs` roundoffs in each end, and for the rounding of this step.
  [[nodiscard]] NegLog widened(double roundoffs) const {
    const double slack = 2 * (roundoffs + 2) * kRoundoff;
    return {lower * (1 - slack), upper * (1 + slack)};
  }

  // Rounds outward.
  friend NegLog operator+(const NegLog& a, const NegLog& b) {
    return NegLog{a.lower + b.lower, a.upper + b.upper}.widened(0);
  }
  NegLog& operator+=(const NegLog& other) { return *this = *this + other; }

  friend NegLog intersection(const NegLog& a, const NegLog& b) {
    return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
  }
};

// Adds in pairs, so that the allowance for rounding grows with the logarithm of the number of terms.
inline NegLog sum(std::span<const NegLog> terms) {
  if (terms.size() <= 1) return terms.empty() ? NegLog{} : terms.front();
  return sum(terms.first(terms.size() / 2)) + sum(terms.subspan(terms.size() / 2));
}

}  // namespace lllcount
