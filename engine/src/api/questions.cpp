// The public questions. Each checks its arguments, makes the call's Runtime and its Prepared instance, and asks a
// query.
#include <fmt/format.h>

#include "api/on_runtime.hpp"
#include "model/validation.hpp"
#include "queries/queries.hpp"
#include "runtime/callbacks.hpp"

namespace lllcount {
namespace {

void validate(const Options& options) {
  if (!(options.epsilon > 0 && options.epsilon < 1)) {
    throw InvalidArgument(fmt::format("epsilon must be above 0 and below 1, not {}", options.epsilon));
  }
  if (!(options.delta >= 1e-300 && options.delta < 1)) {
    throw InvalidArgument(fmt::format("delta must be at least 1e-300 and below 1, not {}", options.delta));
  }
  if (options.paper_samples == 0U) throw InvalidArgument("the number of samples must be at least 1");
}

template <class Query>
auto ask(const Instance& instance, std::span<const Setting> assumptions, Runtime& runtime, const Query& query) {
  return unwrapping_callbacks([&] {
    Prepared prepared(InstanceAccess::system(instance), assumptions, runtime);
    return query(prepared);
  });
}

}  // namespace

Result count(const Instance& instance, const Options& options, Runtime& runtime) {
  validate(options);
  return ask(instance, options.assumptions, runtime,
             [&](Prepared& prepared) { return queries::count(prepared, options); });
}

Result count(const Instance& instance, const Options& options) {
  Runtime runtime(options.resources);
  return count(instance, options, runtime);
}

Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options, Runtime& runtime) {
  validate(options);
  if (constraint >= instance.constraint_count()) {
    throw InvalidArgument(fmt::format("there is no constraint {}: the instance has {}, numbered from 0", constraint,
                                      instance.constraint_count()));
  }
  return ask(instance, options.assumptions, runtime, [&](Prepared& prepared) {
    return queries::constraint_marginal(prepared, static_cast<ConstraintId>(constraint), options);
  });
}

Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options) {
  Runtime runtime(options.resources);
  return marginal(instance, constraint, options, runtime);
}

std::vector<Marginal> marginals(const Instance& instance, const Options& options) {
  Runtime runtime(options.resources);
  validate(options);
  return ask(instance, options.assumptions, runtime,
             [&](Prepared& prepared) { return queries::constraint_marginals(prepared, options); });
}

VariableMarginals variable_marginals(const Instance& instance, std::optional<Variable> only, const Options& options,
                                     Runtime& runtime) {
  validate(options);
  if (only) check_variable(*only, InstanceAccess::system(instance).variables);
  return ask(instance, options.assumptions, runtime,
             [&](Prepared& prepared) { return queries::variable_marginals(prepared, only, options); });
}

VariableMarginals variable_marginal(const Instance& instance, Variable variable, const Options& options) {
  Runtime runtime(options.resources);
  return variable_marginals(instance, variable, options, runtime);
}

VariableMarginals variable_marginals(const Instance& instance, const Options& options) {
  Runtime runtime(options.resources);
  return variable_marginals(instance, std::nullopt, options, runtime);
}

SampleReport sample(const Instance& instance, std::span<const Setting> assumptions, const samplers::Demand& demand,
                    const std::function<void(const Draw&)>& take, Runtime& runtime) {
  if (!take) throw InvalidArgument("the callback that takes the draws is empty");
  return ask(instance, assumptions, runtime,
             [&](Prepared& prepared) { return queries::sample(prepared, demand, take); });
}

SampleReport sample(const Instance& instance, std::uint64_t count, const std::function<void(const Draw&)>& take,
                    const SampleOptions& options) {
  Runtime runtime(options.resources);
  return sample(instance, options.assumptions, {count, options.seed, options.approximate}, take, runtime);
}

Inspection inspect(const Instance& instance, const Resources& resources, const std::vector<Setting>& assumptions) {
  Runtime runtime(resources);
  return ask(instance, assumptions, runtime, queries::inspect);
}

Inspection inspect(const Instance& instance, const Resources& resources) { return inspect(instance, resources, {}); }

}  // namespace lllcount
