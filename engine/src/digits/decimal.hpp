// Counts of millions of digits. They are multiplied in decimal, which spares the long divisions of a conversion.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <span>
#include <string>

#include "base/buffer.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::digits {

// A natural number of up to twelve million digits, in base kBase: the lowest place first, and the highest not 0.
using Decimal = Buffer<std::uint32_t>;

bool has_zero(std::span<const mpz_class> factors);

// None of these checks for a stop unless the numbers are long.
Decimal product(std::span<const mpz_class> factors, Runtime& runtime);
// For a >= b.
Decimal difference(const Decimal& a, const Decimal& b, Runtime& runtime);
std::string text_of(const Decimal& number, Runtime& runtime);

}  // namespace lllcount::digits
