// A constant factor of the count, which a preprocessor leaves in place of the variables that it removes.
#pragma once

#include <gmpxx.h>

#include <cstdint>

namespace lllcount {

// The number `ratio` * 2^`shift`, which is not negative.
struct Multiplier {
  mpq_class ratio = 1;
  std::uint64_t shift = 0;

  [[nodiscard]] bool is_whole() const;
  // Its natural logarithm, and a bound on the error of that.
  [[nodiscard]] double logarithm() const;
  [[nodiscard]] double logarithm_error() const;
  // Its value, if it is whole.
  [[nodiscard]] mpz_class whole() const;
};

}  // namespace lllcount
