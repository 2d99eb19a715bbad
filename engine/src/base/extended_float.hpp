// Non-negative numbers with a double's precision and no practical limit on their range.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>
#include <numbers>

namespace lllcount {

// The relative error of one rounded operation on doubles, or on ExtendedFloats.
inline constexpr double kRoundoff = 0x1p-53;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// The value mantissa * 2^(512 * level), with the mantissa in [2^-256, 2^256), or zero, or infinity.
// It is trivially copyable and all-zero bytes are 0. Arbitrary-precision floats cost a hundred times as much.
class ExtendedFloat {
 public:
  constexpr ExtendedFloat() = default;
  constexpr ExtendedFloat(double value)
      : ExtendedFloat(value, 0) {}  // NOLINT(google-explicit-constructor): a lossless widening

  // e^logarithm, with a relative error of about |logarithm| roundoffs.
  static ExtendedFloat exp(double logarithm) {
    if (std::isinf(logarithm)) return logarithm < 0 ? 0 : kInfinity;
    const double level = std::round(logarithm / kLnStep);
    return {std::exp(logarithm - level * kLnStep), static_cast<std::int64_t>(level)};
  }

  // value * 2^exponent, exactly.
  static ExtendedFloat ldexp(double value, std::int64_t exponent) {
    return ExtendedFloat(value) * ExtendedFloat(std::ldexp(1.0, static_cast<int>(exponent % 512)), exponent / 512);
  }

  [[nodiscard]] double ln() const { return std::log(mantissa_) + static_cast<double>(level_) * kLnStep; }

  // The nearest double: 0 or infinity outside its range.
  [[nodiscard]] double value() const {
    if (level_ == 0) return mantissa_;
    return std::ldexp(mantissa_, 512 * static_cast<int>(std::clamp<std::int64_t>(level_, -4, 4)));
  }

  [[nodiscard]] constexpr bool is_zero() const { return mantissa_ == 0; }
  [[nodiscard]] constexpr bool is_infinite() const { return mantissa_ == kInfinity; }

  friend constexpr ExtendedFloat operator*(ExtendedFloat a, ExtendedFloat b) {
    return {a.mantissa_ * b.mantissa_, a.level_ + b.level_};
  }
  friend constexpr ExtendedFloat operator/(ExtendedFloat a, ExtendedFloat b) {
    return {a.mantissa_ / b.mantissa_, a.level_ - b.level_};
  }
  friend constexpr ExtendedFloat operator+(ExtendedFloat a, ExtendedFloat b) {
    if (a.level_ == b.level_) return {a.mantissa_ + b.mantissa_, a.level_};
    if (a < b) std::swap(a, b);
    return a.level_ - b.level_ == 1 ? ExtendedFloat(a.mantissa_ + b.mantissa_ / kStep, a.level_) : a;
  }
  // a - b, or 0 if that is not positive.
  friend constexpr ExtendedFloat excess(ExtendedFloat a, ExtendedFloat b) {
    if (a <= b) return {};
    if (a.level_ == b.level_) return {a.mantissa_ - b.mantissa_, a.level_};
    return a.level_ - b.level_ == 1 ? ExtendedFloat(a.mantissa_ - b.mantissa_ / kStep, a.level_) : a;
  }
  constexpr ExtendedFloat& operator*=(ExtendedFloat other) { return *this = *this * other; }
  constexpr ExtendedFloat& operator+=(ExtendedFloat other) { return *this = *this + other; }

  friend constexpr bool operator==(ExtendedFloat, ExtendedFloat) = default;
  friend constexpr std::partial_ordering operator<=>(ExtendedFloat a, ExtendedFloat b) {
    if (a.level_ == b.level_ || a.is_special() || b.is_special()) return a.mantissa_ <=> b.mantissa_;
    return a.level_ <=> b.level_;
  }

 private:
  static constexpr double kStep = 0x1p512;
  static constexpr double kLnStep = 512 * std::numbers::ln2;

  constexpr ExtendedFloat(double mantissa, std::int64_t level) : mantissa_(mantissa), level_(level) {
    if (mantissa_ >= 0x1p-256 && mantissa_ < 0x1p256) return;
    if (is_special()) {
      level_ = 0;
      return;
    }
    for (; mantissa_ >= 0x1p256; ++level_) mantissa_ /= kStep;
    for (; mantissa_ < 0x1p-256; --level_) mantissa_ *= kStep;
  }

  [[nodiscard]] constexpr bool is_special() const { return !(mantissa_ > 0) || is_infinite(); }

  double mantissa_ = 0;
  std::int64_t level_ = 0;
};

}  // namespace lllcount
