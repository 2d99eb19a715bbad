// A constraint of your own: how likely is it that no five consecutive rolls of a die, out of 300, multiply to 5,000
// or more?
#include <cmath>
#include <iostream>
#include <lllcount/lllcount.hpp>
#include <numeric>
#include <span>
#include <vector>

namespace {

// The engine calls this from several threads at once, so it keeps no state.
bool product_is_small(std::span<const lllcount::Value> values) {
  unsigned product = 1;
  for (const lllcount::Value value : values) product *= value + 1;  // Values count from 0.
  return product < 5000;
}

}  // namespace

int main() {
  constexpr lllcount::Variable kRolls = 300;
  constexpr lllcount::Variable kWindow = 5;

  lllcount::Instance instance;
  instance.add_variables(kRolls, 6);
  std::vector<lllcount::Variable> window(kWindow);
  for (lllcount::Variable first = 0; first + kWindow <= kRolls; ++first) {
    std::iota(window.begin(), window.end(), first);
    instance.add_oracle(window, product_is_small);
  }

  lllcount::Options options;
  options.epsilon = 0.01;
  const lllcount::Result result = lllcount::count(instance, options);
  if (result.status != lllcount::Status::ok) {
    std::cerr << result.reason << '\n';
    return 1;
  }
  std::cout << "Chance that every product is small: " << std::exp(result.ln_probability.estimate) << '\n'
            << "Calls of the oracle: " << result.effort.oracle_calls << '\n';
}
