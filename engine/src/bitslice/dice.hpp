// A variable's distribution in the form that fair random bits can follow.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/variables.hpp"

namespace lllcount::bitslice {

// A probability of at most one half in binary: `zeros` zero digits, then `digits` from the top bit on.
struct Coin {
  std::uint64_t digits = 0;
  std::uint32_t zeros = 0;
  bool picks_one = true;  // Otherwise it is the probability of the bit 0.
};

// A value is drawn bit by bit, from the top. Each bit's coin is for its rarer side, so that both keep their precision.
struct Die {
  std::uint32_t values = 0;
  std::uint32_t planes = 0;    // The bits of a value; at least 1.
  bool is_fair = false;        // If so, it has no coins.
  std::size_t first_coin = 0;  // Of a heap: the bits 0 and 1 lead from coin i to coins 2 i + 1 and 2 i + 2.
};

class Dice {
 public:
  // The relative error that drawing adds to a value's probability, in roundoffs.
  static constexpr double kRoundoffs = 128;

  Dice() = default;
  // For the distributions that some variable has.
  explicit Dice(const Variables& variables);

  [[nodiscard]] const Die& operator[](DistributionId distribution) const { return dice_[distribution]; }
  [[nodiscard]] const Coin* coins(const Die& die) const { return coins_.data() + die.first_coin; }

 private:
  std::vector<Die> dice_;
  std::vector<Coin> coins_;
};

}  // namespace lllcount::bitslice
