#include "base/signed_neg_log.hpp"

#include <cmath>

namespace lllcount {

void SignedNegLog::add_factor(ExtendedFloat probability, double ratio) {
  const ExtendedFloat size = probability * std::abs(ratio);
  if (ratio < 0) {
    loss += size < kLinearBelow ? size : std::log1p(size.value());
  } else if (size <= 1) {
    gain += neg_log_of(size);
  } else {
    const double logarithm = excess(size, 1).ln();
    (logarithm < 0 ? gain : loss) += std::abs(logarithm);
    flips_sign = !flips_sign;
  }
}

SignedNegLog& SignedNegLog::operator+=(const SignedNegLog& other) {
  gain += other.gain;
  loss += other.loss;
  flips_sign = flips_sign != other.flips_sign;
  return *this;
}

NegLog SignedNegLog::bounds_within(ExtendedFloat error) const {
  const ExtendedFloat down = neg_log_of(error);
  const ExtendedFloat up = error < kLinearBelow ? error : std::log1p(error.value());
  return is_negative() ? NegLog{0, excess(up, magnitude())} : NegLog{excess(magnitude(), down), magnitude() + up};
}

}  // namespace lllcount
