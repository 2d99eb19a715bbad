// What the expansions of one marginal have in common.
#pragma once

#include <bit>
#include <cstdint>

#include "analysis/problem.hpp"
#include "runtime/runtime.hpp"
#include "support/stack_map.hpp"

namespace lllcount {

enum class Policy : std::uint8_t {
  pin_in_turn,    // Fix the variables of a violated constraint one by one.
  pin_at_once,    // Fix them together.
  absorb_likely,  // Absorb the neighbours that a violation makes likely, and branch on the rest.
  two_tree        // Absorb every neighbour: the paper's expansion, which converges under its condition.
};

constexpr bool pins(Policy policy) { return policy == Policy::pin_in_turn || policy == Policy::pin_at_once; }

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

// For the rounding of a sum of chances times lifts.
inline constexpr double kStrainMargin = 1 + 0x1p-20;

// At least such a sum less `terms` of its terms, which add up to `part`.
inline double lessened(double sum, double part, std::size_t terms) {
  if (sum == kInfinity) return sum;
  return std::max(sum - part, 0.0) + sum * static_cast<double>(terms) * 0x1p-40;
}

// The bounds of a term that is not expanded, under pins, in one component.
class LeafRule {
 public:
  LeafRule() = default;
  explicit LeafRule(const ComponentFacts& facts) : max_lift_(facts.max_lift), has_witness_(facts.has_witness) {}

  // On r over the term's chance. `crowding` covers its neighbours without pins, and `touched` is the sum of chance *
  // lift over those with pins. `strain` is that sum over the constraints that the pins took out of the witness: without
  // them it holds, and they all hold with chance at least 1 - strain.
  [[nodiscard]] Interval ratio(const Local& local, double crowding, double touched, double strain) const {
    const double slack = !has_witness_ ? kStrainMargin : strain < 1 ? kStrainMargin / (1 - strain) : kInfinity;
    const double near = crowding * max_lift_ + (touched > 0 ? local.boost * touched : 0);
    const double lower = 1 - near * (max_lift_ == 1 ? kStrainMargin : slack) - 4 * kRoundoff;
    return {lower > 0 ? lower : 0, local.lift == 1 ? 1 : local.lift * slack};
  }

  // All that the bounds depend on, for a cache's key.
  [[nodiscard]] std::uint32_t key() const {
    return std::bit_cast<std::uint32_t>(has_witness_ ? max_lift_ : -max_lift_);
  }

 private:
  float max_lift_ = 1;
  bool has_witness_ = false;  // No pin spoils plain lifts, or lifts of 1.
};

}  // namespace lllcount
