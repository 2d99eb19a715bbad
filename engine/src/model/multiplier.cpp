#include "model/multiplier.hpp"

#include "base/extended_float.hpp"

namespace lllcount {

bool Multiplier::is_whole() const {
  const mpz_srcptr denominator = ratio.get_den_mpz_t();
  return mpz_popcount(denominator) == 1 && mpz_scan1(denominator, 0) <= shift;
}

double Multiplier::logarithm() const {
  if (ratio == 0) return -kInfinity;
  long above = 0;
  long below = 0;
  const double numerator = mpz_get_d_2exp(&above, ratio.get_num_mpz_t());
  const double denominator = mpz_get_d_2exp(&below, ratio.get_den_mpz_t());
  const double exponent = static_cast<double>(above - below) + static_cast<double>(shift);
  return std::log(numerator / denominator) + exponent * std::numbers::ln2;
}

// The quotient of the mantissas is within 5 roundoffs and between 1/2 and 2. The other term is within 2 roundoffs of
// itself, and within ln 2 of the sum.
double Multiplier::logarithm_error() const { return ratio == 0 ? 0 : (16 + 4 * std::abs(logarithm())) * kRoundoff; }

mpz_class Multiplier::whole() const {
  if (ratio == 0) return 0;
  return (ratio.get_num() << shift) / ratio.get_den();
}

}  // namespace lllcount
