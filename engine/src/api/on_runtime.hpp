// The public functions, on a runtime of the caller's: one that spans processes, or that a test has tuned. They ignore
// the resources in their options.
#pragma once

#include <lllcount/lllcount.hpp>

#include "runtime/runtime.hpp"
#include "samplers/demand.hpp"

namespace lllcount {

Result count(const Instance& instance, const Options& options, Runtime& runtime);
Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options, Runtime& runtime);
VariableMarginals variable_marginals(const Instance& instance, std::optional<Variable> only, const Options& options,
                                     Runtime& runtime);
SampleReport sample(const Instance& instance, std::span<const Setting> assumptions, const samplers::Demand& demand,
                    const std::function<void(const Draw&)>& take, Runtime& runtime);

}  // namespace lllcount
