// Estimates of a target's negative log probability: all roots draw their samples, in parallel.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "methods/two_tree/plan.hpp"
#include "runtime/stream.hpp"

namespace lllcount {

// One unbiased estimate of r(root | the other constraints below limit) that only evaluates constraints.
using UnconditionedDraw = std::function<double(ConstraintId root, ConstraintId limit, Stream& stream)>;

// -ln of a product of estimates of (1 - r). A single estimate of r can be negative, or above 1, and clamping it would
// bias the product; so both signs are carried.
struct SignedNegLog {
  ExtendedFloat gain;
  ExtendedFloat loss;
  bool flips_sign = false;

  void add_factor(ExtendedFloat probability, double ratio);
  SignedNegLog& operator+=(const SignedNegLog& other);

  [[nodiscard]] bool is_negative() const { return !flips_sign && loss > gain; }
  // Infinite if the product is not positive.
  [[nodiscard]] ExtendedFloat magnitude() const {
    return flips_sign ? kInfinity : excess(gain, loss) + excess(loss, gain);
  }
  // Bounds on the true negative log probability, if the product is within a relative `error` of its mean.
  [[nodiscard]] NegLog bounds_within(ExtendedFloat error) const;
};

struct RoundResult {
  SignedNegLog neg_log;
  std::uint64_t samples = 0;
};

struct Round {
  std::uint64_t seed;
  std::vector<std::uint64_t> numbers;  // One for each group. Groups with different numbers are independent.
  double total_samples;                // Of each.
};

// One estimate for each group, all from one stage. `draw` is used in place of the tuned estimator if the target has
// oracles. Throws Interrupted if it is stopped.
std::vector<RoundResult> run_round(const SamplePlan& plan, const Round& round, const UnconditionedDraw& draw,
                                   Runtime& runtime);

}  // namespace lllcount
