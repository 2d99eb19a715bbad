// Estimates of a target's negative log probability: all roots draw their samples, in parallel.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "base/signed_neg_log.hpp"
#include "methods/two_tree/plan.hpp"
#include "runtime/stream.hpp"

namespace lllcount {

// One unbiased estimate of r(root | the other constraints below limit) that only evaluates constraints.
using UnconditionedDraw = std::function<double(ConstraintId root, ConstraintId limit, Stream& stream)>;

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
