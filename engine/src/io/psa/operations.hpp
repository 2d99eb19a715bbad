// The arithmetic of Open-PSA expressions.
#pragma once

#include <cmath>
#include <span>
#include <string_view>

namespace lllcount::io::psa {

// A round number above the least share that a weight may have of its variable's total.
inline constexpr double kLeastProbability = 1e-300;

// A double with its distance from 1 kept beside it, so that 1 - exp(-x) and 1 - 0.999999999999 lose no digits.
struct Number {
  double value = 0;
  double complement = 1 - value;
};

// The probability of a failure under this cumulative hazard.
inline Number failure_under(double hazard) { return {-std::expm1(-hazard), std::exp(-hazard)}; }

struct Operation {
  std::string_view tag;
  std::size_t least;  // Arguments.
  std::size_t most;
  Number (*apply)(std::span<const Number>);  // Not finite where it is undefined, or out of the range of a double.
};

// Null if there is none.
const Operation* operation_tagged(std::string_view tag);

}  // namespace lllcount::io::psa
