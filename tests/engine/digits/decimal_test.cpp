#include "digits/decimal.hpp"

#include <gtest/gtest.h>

#include <lllcount/lllcount.hpp>

#include "support/power.hpp"

namespace lllcount::testing {
namespace {

// Nines make the largest sums and the longest carries.
TEST(Decimal, ProductsAreThoseOfGmp) {
  Runtime runtime;
  const mpz_class ten = power_of(10, 60'000);
  const std::vector<std::vector<mpz_class>> cases{{},
                                                  {0},
                                                  {ten, 0},
                                                  {999'999},
                                                  {1'000, 1'000},
                                                  {ten},
                                                  {ten - 1, ten - 1},
                                                  {ten - 1, ten + 1},
                                                  {power_of(2, 72'000)},
                                                  {3, power_of(7, 123'457), 1, 11},
                                                  std::vector(33, power_of(3, 9000))};
  for (std::size_t index = 0; index < cases.size(); ++index) {
    mpz_class expected = 1;
    for (const mpz_class& factor : cases[index]) expected *= factor;
    EXPECT_TRUE(digits::text_of(digits::product(cases[index], runtime), runtime) == expected.get_str()) << index;
  }
}

TEST(Decimal, ABorrowRunsThroughEveryBlock) {
  Runtime runtime;
  const auto decimal = [&](const mpz_class& number) { return digits::product({&number, 1}, runtime); };
  const digits::Decimal ten = decimal(power_of(10, 110'000));
  EXPECT_TRUE(digits::text_of(digits::difference(ten, decimal(1), runtime), runtime) == std::string(110'000, '9'));
  EXPECT_EQ(digits::text_of(digits::difference(ten, ten, runtime), runtime), "0");
}

// Two terms on three variables hold in 3 of their 8 assignments, not in the 3.5 of independent ones.
TEST(Decimal, ALongCountOfFailuresKeepsItsMultiplier) {
  const Result result = count(read_text("p dnf 80003 2\nc MUST MULTIPLY BY 7\n1 2 0\n2 3 0\n"));
  EXPECT_TRUE(result.exact_count == mpz_class(21 * power_of(2, 80'000)).get_str());
}

}  // namespace
}  // namespace lllcount::testing
