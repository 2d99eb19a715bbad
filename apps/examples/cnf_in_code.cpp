// A CNF built in code: how many strings of 10,000 bits have no twelve ones in a row?
#include <iomanip>
#include <iostream>
#include <lllcount/lllcount.hpp>
#include <numeric>
#include <vector>

int main() {
  constexpr int kBits = 10'000;
  constexpr int kRun = 12;

  lllcount::Instance instance;
  instance.add_variables(kBits);
  std::vector<int> some_bit_is_zero(kRun);
  for (int last = kRun; last <= kBits; ++last) {
    std::iota(some_bit_is_zero.begin(), some_bit_is_zero.end(), -last);
    instance.add_clause(some_bit_is_zero);
  }

  lllcount::Options options;
  options.epsilon = 0.01;
  const lllcount::Result result = lllcount::count(instance, options);
  if (result.status != lllcount::Status::ok) {
    std::cerr << result.reason << '\n';
    return 1;
  }
  std::cout << std::setprecision(8) << "Decimal logarithm of the count: " << result.log10_count.estimate << '\n';
}
