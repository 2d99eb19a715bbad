#include "io/weight.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "io/quote.hpp"
#include "io/scanning/scanner.hpp"

namespace lllcount::io {
namespace {

using Limits = std::numeric_limits<double>;

// These bound the work for one weight.
constexpr std::size_t kMaxLength = 2000;
constexpr int kMaxExponent = 5000;
// And these for a factor of the count, of which a file has one.
constexpr std::size_t kMaxFactorLength = 1'000'000;
constexpr int kMaxFactorExponent = 100'000;

// The number `whole`.`fraction` times 10^exponent.
struct Decimal {
  std::string_view whole;
  std::string_view fraction;
  int exponent = 0;

  // The power of ten of the last digit.
  [[nodiscard]] int scale() const { return exponent - static_cast<int>(fraction.size()); }
};

bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::ranges::find_if_not(text, is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

// An exponent past `max_exponent` comes out just past it.
std::optional<Decimal> parse_decimal(std::string_view text, int max_exponent = kMaxExponent) {
  Decimal decimal;
  decimal.whole = take_digits(text);
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    decimal.fraction = take_digits(text);
  }
  if (decimal.whole.empty() && decimal.fraction.empty()) return std::nullopt;
  if (text.starts_with('e') || text.starts_with('E')) {
    text.remove_prefix(1);
    const bool negative = take_sign(text);
    const std::string_view digits = take_digits(text);
    if (digits.empty()) return std::nullopt;
    for (const char digit : digits) decimal.exponent = std::min(10 * decimal.exponent + digit - '0', max_exponent + 1);
    if (negative) decimal.exponent = -decimal.exponent;
  }
  return text.empty() ? std::optional(decimal) : std::nullopt;
}

// The digits followed by `zeros` zeros, if that fits 64 bits.
std::optional<std::uint64_t> small_integer(const Decimal& decimal, int zeros) {
  constexpr std::uint64_t kRoom = std::numeric_limits<std::uint64_t>::max() / 10 - 1;
  std::uint64_t value = 0;
  for (const std::string_view digits : {decimal.whole, decimal.fraction}) {
    for (const char digit : digits) {
      if (value > kRoom) return std::nullopt;
      value = 10 * value + static_cast<unsigned>(digit - '0');
    }
  }
  for (; zeros > 0; --zeros) {
    if (value > kRoom) return std::nullopt;
    value *= 10;
  }
  return value;
}

// Rounding twice gives the nearest double unless the first result lies halfway between two.
std::optional<double> nearest_quotient(std::uint64_t top, std::uint64_t bottom) {
  if constexpr (std::numeric_limits<long double>::digits < 64) return std::nullopt;
  const long double quotient = static_cast<long double>(top) / static_cast<long double>(bottom);
  const auto rounded = static_cast<double>(quotient);
  const long double mirrored = quotient + (quotient - rounded);
  const bool halfway = quotient != rounded && static_cast<double>(mirrored) == mirrored;
  return halfway ? std::nullopt : std::optional(rounded);
}

// The usual weight is a ratio of 64-bit integers.
std::optional<Weight> small_weight(const Decimal& numerator, const Decimal& denominator) {
  const int scale = numerator.scale() - denominator.scale();
  const auto top = small_integer(numerator, scale);
  const auto bottom = small_integer(denominator, -scale);
  if (!top || !bottom || *bottom == 0) return std::nullopt;
  const auto value = nearest_quotient(*top, *bottom);
  const auto complement = *top > *bottom ? -1.0 : nearest_quotient(*bottom - *top, *bottom);
  if (!value || !complement) return std::nullopt;
  return Weight{*value, *complement};
}

mpq_class exact_value(const Decimal& decimal) {
  const mpq_class digits(mpz_class(std::string(decimal.whole) + std::string(decimal.fraction), 10));
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, static_cast<unsigned>(std::abs(decimal.scale())));
  if (decimal.scale() < 0) return digits / power;
  return digits * power;
}

// For a number from 0 to the largest double. One that is too small for a normal double comes out subnormal, never 0.
double nearest_double(const mpq_class& exact) {
  if (exact > 0 && exact < Limits::min()) return Limits::denorm_min();
  const double below = exact.get_d();
  if (exact == below) return below;
  const double above = std::nextafter(below, Limits::infinity());
  const int side = cmp(exact - below, above - exact);
  const bool below_is_even = std::bit_cast<std::uint64_t>(below) % 2 == 0;
  return side < 0 || (side == 0 && below_is_even) ? below : above;
}

Weight any_weight(const Decimal& numerator, const Decimal& denominator, std::string_view word) {
  const mpq_class bottom = exact_value(denominator);
  if (bottom == 0) throw InvalidArgument(fmt::format("the weight {} divides by zero", quote(word)));
  const mpq_class exact = exact_value(numerator) / bottom;
  const bool clamped = std::max(std::abs(numerator.exponent), std::abs(denominator.exponent)) > kMaxExponent;
  if (exact != 0 && (clamped || exact < Limits::min() || exact > Limits::max())) {
    throw InvalidArgument(
        fmt::format("the weight {} is out of range; use 0, or one from 2.3e-308 to 1.7e308", quote(word)));
  }
  return {nearest_double(exact), exact > 1 ? -1 : nearest_double(1 - exact)};
}

}  // namespace

std::optional<Weight> parse_weight(std::string_view word) {
  if (word.size() > kMaxLength) {
    throw InvalidArgument(fmt::format("the weight {} is past the limit of {} characters", quote(word), kMaxLength));
  }
  std::string_view text = word;
  const bool negative = take_sign(text);
  const std::size_t slash = text.find('/');
  const auto numerator = parse_decimal(text.substr(0, slash));
  const auto denominator = parse_decimal(slash == std::string_view::npos ? "1" : text.substr(slash + 1));
  if (!numerator || !denominator) {
    if (text.find(',') != std::string_view::npos) {
      throw InvalidArgument(
          fmt::format("the weight {} has a comma; write a decimal point, and no separators", quote(word)));
    }
    return std::nullopt;
  }
  const auto small = small_weight(*numerator, *denominator);
  const Weight weight = small ? *small : any_weight(*numerator, *denominator, word);
  if (negative && weight.value != 0) {
    throw InvalidArgument(fmt::format("negative weights are not supported, and this one is {}", quote(word)));
  }
  return weight;
}

Weight parse_weight(std::string_view word, const Scanner& scanner) {
  try {
    if (const std::optional<Weight> weight = parse_weight(word)) return *weight;
  } catch (const InvalidArgument& error) {
    scanner.fail(error.what());
  }
  scanner.fail_expected("a weight such as 0.25, 2.5e-1 or 1/4", word);
}

mpq_class parse_factor(std::string_view word, const Scanner& scanner) {
  std::string_view text = word;
  if (take_sign(text))
    scanner.fail(fmt::format("negative multipliers are not supported, and this one is {}", quote(word)));
  const auto value_of = [&](std::string_view part) {
    const auto decimal = parse_decimal(part, kMaxFactorExponent);
    if (!decimal) scanner.fail_expected("a multiplier such as 48, 2**4, 3/8 or 2.5e-3", word);
    if (word.size() > kMaxFactorLength || std::abs(decimal->exponent) > kMaxFactorExponent) {
      scanner.fail(fmt::format("the multiplier {} is past the limit of {} characters or an exponent of {}", quote(word),
                               kMaxFactorLength, kMaxFactorExponent));
    }
    return exact_value(*decimal);
  };
  const std::size_t slash = text.find('/');
  const mpq_class numerator = value_of(text.substr(0, slash));
  const mpq_class denominator = slash == std::string_view::npos ? mpq_class(1) : value_of(text.substr(slash + 1));
  if (denominator == 0) scanner.fail(fmt::format("the multiplier {} divides by zero", quote(word)));
  return numerator / denominator;
}

}  // namespace lllcount::io
