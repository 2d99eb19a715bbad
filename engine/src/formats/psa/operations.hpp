// The arithmetic of Open-PSA expressions.
#pragma once

#include <span>
#include <string_view>

namespace lllcount::formats::psa {

// A double with its distance from 1 kept beside it, so that 1 - exp(-x) and 1 - 0.999999999999 lose no digits.
struct Number {
  double value = 0;
  double complement = 1 - value;
};

struct Operation {
  std::string_view tag;
  std::size_t least;  // Arguments.
  std::size_t most;
  Number (*apply)(std::span<const Number>);  // Not finite where it is undefined, or out of the range of a double.
};

// Null if there is none.
const Operation* operation_tagged(std::string_view tag);

}  // namespace lllcount::formats::psa
