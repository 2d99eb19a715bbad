// One weight, from its digits.
#pragma once

#include <string_view>

#include "formats/scanner.hpp"

namespace lllcount::formats {

// Both numbers are the doubles nearest to the exact ones.
struct Weight {
  double value;
  double complement;  // 1 - value. It is -1 if that is negative, and subnormal if it is too small for a double.

  friend bool operator==(const Weight&, const Weight&) = default;
};

// Reads a decimal, a number in scientific notation, or a fraction of two such. Refuses one that is negative or out of
// the range of normal doubles. `scanner` has just read `word`.
Weight parse_weight(std::string_view word, const Scanner& scanner);

}  // namespace lllcount::formats
