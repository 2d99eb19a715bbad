// The methods of all samplers. Each returns null if its sampler does not apply. Their arguments outlive their samplers.
#pragma once

#include <memory>

#include "bitslice/costs.hpp"
#include "samplers/batches.hpp"
#include "samplers/sampler.hpp"

namespace lllcount::samplers {

// What the methods of one component share.
class SamplingContext {
 public:
  SamplingContext(const Request& asked, Runtime& used)
      : request(asked), runtime(used), costs_(asked.component.indexed()) {}

  // The component in lanes. The first call lays it out.
  const std::shared_ptr<const Batches>& batches();
  // Until then, a guess that includes the layout.
  [[nodiscard]] const bitslice::Costs& costs() const { return costs_; }

  const Request& request;
  Runtime& runtime;

 private:
  std::shared_ptr<const Batches> batches_;
  bitslice::Costs costs_;
};

std::unique_ptr<SamplingMethod> make_rejection(SamplingContext& context);
std::unique_ptr<SamplingMethod> make_karp_luby(SamplingContext& context);
std::unique_ptr<SamplingMethod> make_coupling(SamplingContext& context);
std::unique_ptr<SamplingMethod> make_top_down(SamplingContext& context);
std::unique_ptr<SamplingMethod> make_repair(SamplingContext& context);
// Its draws are not exact.
std::unique_ptr<SamplingMethod> make_annealing(SamplingContext& context);

// The sampler of what was compiled, if anything was. Variables of the unfinished components get arbitrary values.
Attempt top_down_sampler(const Request& request, const Compiled& compiled);
// For a circuit that is only drawn from.
CircuitRules rules_for_draws(const Runtime& runtime);

}  // namespace lllcount::samplers
