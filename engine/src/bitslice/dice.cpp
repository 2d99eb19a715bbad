#include "bitslice/dice.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/blocks.hpp"

namespace lllcount::bitslice {
namespace {

Coin coin_between(double zero, double one) {
  const double rarer = std::min(zero, one);
  if (rarer == 0) return {0, 0, one == 0};
  int exponent = 0;
  const double mantissa = std::frexp(rarer / (zero + one), &exponent);
  return {static_cast<std::uint64_t>(std::ldexp(mantissa, 64)), static_cast<std::uint32_t>(-exponent), one <= zero};
}

// Fills the heap from `node` down, for the `span` values from `first` on, and returns their total probability.
double fill(std::span<Coin> heap, std::size_t node, std::span<const double> probabilities, std::size_t first,
            std::size_t span) {
  if (first >= probabilities.size()) return 0;
  if (span == 1) return probabilities[first];
  const double zero = fill(heap, 2 * node + 1, probabilities, first, span / 2);
  const double one = fill(heap, 2 * node + 2, probabilities, first + span / 2, span / 2);
  heap[node] = coin_between(zero, one);
  return zero + one;
}

}  // namespace

Dice::Dice(const Variables& variables) : dice_(variables.distribution_count()) {
  for (const Variable variable : id_range(0, variables.size())) {
    Die& die = dice_[variables.distribution_of(variable)];
    if (die.values > 0) continue;
    const std::span<const double> probabilities = variables.probabilities(variable);
    die.values = static_cast<std::uint32_t>(probabilities.size());
    die.planes = static_cast<std::uint32_t>(std::bit_width(std::max(die.values, 2U) - 1));
    die.is_fair = std::ranges::count(probabilities, probabilities.front()) == std::ssize(probabilities);
    if (die.is_fair) continue;
    const std::size_t span = std::size_t{1} << die.planes;
    die.first_coin = coins_.size();
    coins_.resize(coins_.size() + span - 1);
    fill(std::span(coins_).subspan(die.first_coin), 0, probabilities, 0, span);
  }
}

}  // namespace lllcount::bitslice
