// The randomized method: rounds of sampling until the goal is proved.
#pragma once

#include <lllcount/result.hpp>
#include <optional>

#include "randomized/round.hpp"

namespace lllcount {

// What sampling has found so far.
struct Sampled {
  Hazard bounds = Hazard::unknown();
  std::optional<Wide> estimate;  // Set by the first round; from then on the bounds hold with chance 1 - delta.
};

struct SamplingJob {
  const Plan& plan;
  Goal goal;
  double delta;
  std::uint64_t seed;
  UnconditionedDraw draw;
};

// The steps that sample() can be expected to take, given `bounds`.
double sampling_cost(const SamplingJob& job, const Hazard& bounds, Runtime& runtime);

// Narrows `found`, whose bounds must hold for certain at the start, and keeps it current in case it is stopped. It
// ends short of the goal only if that is out of all reach and the run has no time limit.
void sample(const SamplingJob& job, Sampled& found, Effort& effort, Runtime& runtime);

}  // namespace lllcount
