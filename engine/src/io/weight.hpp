// One weight, from its digits.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string_view>

namespace lllcount::io {

class Scanner;

// Both numbers are the doubles nearest to the exact ones.
struct Weight {
  double value;
  double complement;  // 1 - value. It is -1 if that is negative, and subnormal if it is too small for a double.

  friend bool operator==(const Weight&, const Weight&) = default;
};

// Reads a decimal, a number in scientific notation, or a fraction of two such; nothing if `word` is none of these.
// Throws InvalidArgument for a weight that is negative or out of the range of normal doubles.
std::optional<Weight> parse_weight(std::string_view word);

// The same for a word that `scanner` has just read. Throws a Fault.
Weight parse_weight(std::string_view word, const Scanner& scanner);

// The exact value of a word that `scanner` has just read: spelled as a weight, but of far greater range. Throws a
// Fault.
mpq_class parse_factor(std::string_view word, const Scanner& scanner);

}  // namespace lllcount::io
