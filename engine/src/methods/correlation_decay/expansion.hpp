// What the expansions of one marginal have in common.
#pragma once

#include <bit>
#include <cstdint>

#include "base/stack_map.hpp"
#include "lll/problem.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

enum class Policy : std::uint8_t {
  assign_in_turn,  // Fix the variables of a violated constraint one by one.
  assign_at_once,  // Fix them together.
  absorb_likely,   // Absorb the neighbours that a violation makes likely, and branch on the rest.
  two_tree         // Absorb every neighbour: the paper's expansion, which converges under its condition.
};

constexpr bool assigns(Policy policy) { return policy == Policy::assign_in_turn || policy == Policy::assign_at_once; }

// One marginal to bound: the ratio r(root | the other constraints below limit) / p(root).
struct Question {
  ConstraintId root;
  ConstraintId limit;
  // A term is expanded if its width, times its weight in the ratio, exceeds 1 / sharpness.
  double sharpness;
  // Past this many steps the bounds are valid but arbitrary.
  std::uint64_t step_limit;
  // About how many tasks to split it into. The bounds depend on it.
  std::uint32_t tasks = 1;
};

struct Expansion {
  Interval ratio;
  std::uint64_t steps = 0;  // About five nanoseconds each, and counted as if there were no cache.
  std::uint64_t terms = 0;
};

struct CacheCounts {
  std::uint64_t hits = 0;
  std::uint64_t misses = 0;

  void operator+=(const CacheCounts& other) {
    hits += other.hits;
    misses += other.misses;
  }
};

inline constexpr std::uint32_t kRemovedEarlier = 1;  // The place of the dummy at the bottom of the stack of neighbours.

// A divisor that is left at [0, 1] leaves its quotient unbounded, however small the dividend.
inline constexpr double kLeastDivisorWeight = 1.0 / 64;

// For the rounding of a sum of probabilities times LLL weights.
inline constexpr double kStrainMargin = 1 + 0x1p-20;

// At least such a sum less `terms` of its terms, which add up to `part`.
inline double lessened(double sum, double part, std::size_t terms) {
  if (sum == kInfinity) return sum;
  return std::max(sum - part, 0.0) + sum * static_cast<double>(terms) * 0x1p-40;
}

// The bounds of a term that is not expanded, under assigned values, in one component.
class LeafRule {
 public:
  LeafRule() = default;
  explicit LeafRule(const ComponentFacts& facts)
      : max_lll_weight_(facts.max_lll_weight), has_witness_(facts.has_witness) {}

  // On r over the term's probability. `crowding` covers its neighbours without assigned values, and `touched` is the
  // sum of probability * LLL weight over those with assigned values. `strain` is that sum over the constraints that the
  // assigned values took out of the witness: without them it holds, and they all hold with probability at least 1 -
  // strain.
  [[nodiscard]] Interval ratio(const Local& local, double crowding, double touched, double strain) const {
    const double slack = !has_witness_ ? kStrainMargin : strain < 1 ? kStrainMargin / (1 - strain) : kInfinity;
    const double near = crowding * max_lll_weight_ + (touched > 0 ? local.boost * touched : 0);
    const double lower = 1 - near * (max_lll_weight_ == 1 ? kStrainMargin : slack) - 4 * kRoundoff;
    return {lower > 0 ? lower : 0, local.lll_weight == 1 ? 1 : local.lll_weight * slack};
  }

  // All that the bounds depend on, for a cache's key.
  [[nodiscard]] std::uint32_t key() const {
    return std::bit_cast<std::uint32_t>(has_witness_ ? max_lll_weight_ : -max_lll_weight_);
  }

 private:
  float max_lll_weight_ = 1;
  bool has_witness_ = false;  // Plain LLL weights, and those of 1, hold under any assignment.
};

}  // namespace lllcount
