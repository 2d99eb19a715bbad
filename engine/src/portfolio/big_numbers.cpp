#include "portfolio/big_numbers.hpp"

#include <algorithm>

namespace lllcount {
namespace {

constexpr std::size_t kShortDigits = 20'000;  // Less than a millisecond's work.

std::size_t digits_of(const mpz_class& number) { return mpz_sizeinbase(number.get_mpz_t(), 10); }

}  // namespace

// In pairs, which keeps the factors of each multiplication alike in size.
mpz_class product(std::vector<mpz_class> factors, Runtime& runtime) {
  std::size_t digits = 0;
  for (const mpz_class& factor : factors) digits += digits_of(factor);
  for (std::size_t gap = 1; gap < factors.size(); gap *= 2) {
    const auto multiply = [&](std::size_t pair) {
      factors[2 * gap * pair] *= std::exchange(factors[2 * gap * pair + gap], 0);
    };
    const std::size_t pairs = (factors.size() + gap - 1) / (2 * gap);
    if (digits > kShortDigits) {
      runtime.for_each(pairs, multiply);
    } else {
      std::ranges::for_each(id_range(0, pairs), multiply);
    }
  }
  return factors.empty() ? 1 : std::move(factors.front());
}

// Each round halves every piece. Dividing by 10^n is a shift and a division by 5^n, which is a third shorter.
std::string in_decimal(mpz_class number, Runtime& runtime) {
  std::size_t length = digits_of(number);
  if (length <= kShortDigits) return number.get_str();
  std::size_t rounds = 0;
  for (; length > kShortDigits; ++rounds) length = (length + 1) / 2;
  std::vector<mpz_class> fives(rounds);  // Entry i is 5^(length * 2^i).
  mpz_ui_pow_ui(fives[0].get_mpz_t(), 5, length);
  for (std::size_t i = 1; i < rounds; ++i) fives[i] = fives[i - 1] * fives[i - 1];

  std::vector<mpz_class> pieces(std::size_t{1} << rounds);
  pieces.front() = std::move(number);
  for (std::size_t round = rounds; round-- > 0;) {
    runtime.for_each(pieces.size() >> (round + 1), [&](std::size_t index) {
      mpz_class& high = pieces[index << (round + 1)];
      mpz_class& low = pieces[(2 * index + 1) << round];
      const std::size_t shift = length << round;
      mpz_class last_bits;
      mpz_tdiv_r_2exp(last_bits.get_mpz_t(), high.get_mpz_t(), shift);
      high >>= shift;
      mpz_tdiv_qr(high.get_mpz_t(), low.get_mpz_t(), high.get_mpz_t(), fives[round].get_mpz_t());
      low = (low << shift) + last_bits;
    });
  }
  std::string text(pieces.size() * length, '0');
  runtime.for_each(pieces.size(), [&](std::size_t index) {
    const std::string digits = pieces[index].get_str();
    digits.copy(&text[(index + 1) * length - digits.size()], digits.size());
  });
  return text.erase(0, text.find_first_not_of('0'));
}

}  // namespace lllcount
