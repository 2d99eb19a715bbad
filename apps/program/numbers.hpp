// Numbers for people. They are made from logarithms, because counts and probabilities outrun the range of a double.
#pragma once

#include <cstdint>
#include <string>

namespace lllcount::cli {

enum class Rounding { down, nearest, up };

// 10^`log10` to at most `digits` significant digits (1 to 15), such as "0.25", "1500" or "3.1e+6020".
std::string power_of_ten(long double log10, int digits, Rounding rounding);

// The significant digits that tell 10^`lower` from 10^`upper`, and one or two more.
int telling_digits(long double lower, long double upper);

// 1234567 as "1,234,567".
std::string with_commas(std::uint64_t number);

}  // namespace lllcount::cli
