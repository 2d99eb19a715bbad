#include "program/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace lllcount::cli {
namespace {

// `digits` with the decimal point after the first, times 10^exponent.
std::string place_point(std::string digits, std::int64_t exponent, int precision) {
  digits.erase(digits.find_last_not_of('0') + 1);
  if (exponent < -4 || exponent >= std::max(precision, 6)) {
    if (digits.size() > 1) digits.insert(1, 1, '.');
    return fmt::format("{}e{:+03}", digits, exponent);
  }
  if (exponent < 0) return fmt::format("0.{:0>{}}{}", "", -exponent - 1, digits);
  const auto whole_digits = static_cast<std::size_t>(exponent) + 1;
  if (digits.size() > whole_digits) return digits.insert(whole_digits, 1, '.');
  digits.resize(whole_digits, '0');
  return digits;
}

long double round_as(Rounding rounding, long double value, long double relative_error) {
  if (rounding == Rounding::down) return std::floor(value * (1 - relative_error));
  if (rounding == Rounding::up) return std::ceil(value * (1 + relative_error));
  return std::round(value);
}

}  // namespace

std::string power_of_ten(long double log10, int digits, Rounding rounding) {
  if (std::isnan(log10)) return "nan";
  if (std::isinf(log10)) return log10 < 0 ? "0" : "infinity";
  if (log10 == 0) return "1";
  // Beyond this, not even the first digit is known.
  if (std::abs(log10) > 1e15L) return fmt::format("1e{:+.0f}", round_as(rounding, log10, 0));
  const long double exponent = std::floor(log10);
  // Covers pow() and a caller's change of base, so that a bound is never rounded inward.
  const long double error = 16 * std::numeric_limits<long double>::epsilon() * (std::abs(log10) + digits);
  const long double scaled = std::pow(10.0L, log10 - exponent + (digits - 1));
  const auto rounded = static_cast<std::uint64_t>(round_as(rounding, scaled, error));
  if (rounded == 0) return place_point("9", static_cast<std::int64_t>(exponent) - 1, digits);
  const std::string text = std::to_string(rounded);
  // Rounding across a power of ten gains or loses a digit.
  return place_point(text, static_cast<std::int64_t>(exponent) + std::ssize(text) - digits, digits);
}

int telling_digits(long double lower, long double upper) {
  constexpr int kFewest = 3;
  constexpr int kMost = 12;
  if (!(upper > lower)) return kMost;
  return static_cast<int>(std::clamp<long double>(2 - std::floor(std::log10(upper - lower)), kFewest, kMost));
}

std::string with_commas(std::uint64_t number) {
  return number < 1000 ? std::to_string(number) : fmt::format("{},{:03}", with_commas(number / 1000), number % 1000);
}

}  // namespace lllcount::cli
