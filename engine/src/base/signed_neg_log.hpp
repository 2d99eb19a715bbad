// A product of unbiased estimates, in logarithms.
#pragma once

#include "base/neg_log.hpp"

namespace lllcount {

// -ln of a product of estimates of (1 - r). A single estimate of r can be negative, or above 1, and clamping it would
// bias the product; so both signs are carried.
struct SignedNegLog {
  ExtendedFloat gain;
  ExtendedFloat loss;
  bool flips_sign = false;

  void add_factor(ExtendedFloat probability, double ratio);
  SignedNegLog& operator+=(const SignedNegLog& other);

  [[nodiscard]] bool is_negative() const { return !flips_sign && loss > gain; }
  // Infinite if the product is not positive.
  [[nodiscard]] ExtendedFloat magnitude() const {
    return flips_sign ? kInfinity : excess(gain, loss) + excess(loss, gain);
  }
  // Bounds on the true negative log probability, if the product is within a relative `error` of its mean.
  [[nodiscard]] NegLog bounds_within(ExtendedFloat error) const;
};

}  // namespace lllcount
