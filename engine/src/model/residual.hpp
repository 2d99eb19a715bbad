// What is left of a constraint once some of its variables are assigned to values.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/interval.hpp"
#include "base/stack_map.hpp"
#include "model/system.hpp"

namespace lllcount {

struct Residual {
  static constexpr std::int64_t kHolds = -1;

  std::int64_t memo = 0;       // What the kind keeps of the assigned values; kHolds once they satisfy it.
  std::uint32_t assigned = 0;  // How many of its variables are.
};

// In place of a probability: the assigned values alone violate the constraint. A probability of 1 may be a rounded one.
inline constexpr double kCertain = kInfinity;

// A computed probability of something that the assigned values leave open.
inline double open_probability(double probability) { return std::clamp(probability, kTiny, 1.0); }

struct PartialAssignment {
  StackMap<Value> values;  // By variable.

  // Scratch for the kinds.
  std::vector<Literal> open;
  std::vector<double> cells;

  [[nodiscard]] bool is_open(Literal literal) const { return !values.contains(literal.variable); }
};

}  // namespace lllcount
