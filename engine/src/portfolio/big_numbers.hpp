// Counts of millions of digits. GMP does the arithmetic; these spread it over the threads.
#pragma once

#include <gmpxx.h>

#include <string>
#include <vector>

#include "runtime/runtime.hpp"

namespace lllcount {

// Neither checks for a stop unless the numbers are long.
mpz_class product(std::vector<mpz_class> factors, Runtime& runtime);
std::string in_decimal(mpz_class number, Runtime& runtime);

}  // namespace lllcount
