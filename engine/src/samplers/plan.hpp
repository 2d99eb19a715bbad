// Attempt a sampler for each component.
#pragma once

#include <deque>
#include <lllcount/sample.hpp>
#include <vector>

#include "samplers/sampler.hpp"

namespace lllcount::samplers {

struct SamplingPlan {
  SampleReport report;           // So far. Unless its status is `ok`, nothing else here is meaningful.
  std::deque<Request> requests;  // Samplers refer to them.
  // Together they hold every variable. Where two hold the same, the later one is right.
  std::vector<Sampler> samplers;
};

SampleReport nothing_to_draw(bool fails);

// For the variables of `scope`, or for all of the prepared instance if that is all of its components.
SamplingPlan make_plan(const Component& scope, const Demand& demand);

}  // namespace lllcount::samplers
