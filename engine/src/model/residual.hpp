// What is left of a constraint once some of its variables are pinned to values.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "model/system.hpp"
#include "support/interval.hpp"
#include "support/stack_map.hpp"

namespace lllcount {

struct Residual {
  static constexpr std::int64_t kHolds = -1;

  std::int64_t memo = 0;     // What the kind keeps of the pinned values; kHolds once they satisfy it.
  std::uint32_t pinned = 0;  // How many of its variables are.
};

// In place of a chance: the pins alone violate the constraint. A chance of 1 may be a rounded one.
inline constexpr double kCertain = kInfinity;

// A computed chance of something that the pins leave open.
inline double open_chance(double chance) { return std::clamp(chance, kTiny, 1.0); }

struct Pins {
  StackMap<Value> values;  // By variable.

  // Scratch for the kinds.
  std::vector<Literal> open;
  std::vector<double> cells;

  [[nodiscard]] bool is_open(Literal literal) const { return !values.contains(literal.variable); }
};

}  // namespace lllcount
