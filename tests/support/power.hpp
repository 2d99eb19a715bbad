#pragma once

#include <gmpxx.h>

namespace lllcount::testing {

inline mpz_class power_of(unsigned base, unsigned exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), base, exponent);
  return power;
}

}  // namespace lllcount::testing
