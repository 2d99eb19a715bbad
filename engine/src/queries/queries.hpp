// The questions. Each takes an instance that has only been constructed, prepares it as far as it needs, and answers
// also after a stop. The options are valid. A new question is a folder beside this file, and a line here and in api/.
#pragma once

#include <functional>
#include <lllcount/marginals.hpp>
#include <lllcount/sample.hpp>

#include "prepared/prepared.hpp"
#include "samplers/demand.hpp"

namespace lllcount::queries {

Result count(Prepared& prepared, const Options& options);

Marginal constraint_marginal(Prepared& prepared, ConstraintId constraint, const Options& options);
std::vector<Marginal> constraint_marginals(Prepared& prepared, const Options& options);

// Of one variable, or else of all.
VariableMarginals variable_marginals(Prepared& prepared, std::optional<Variable> only, const Options& options);

SampleReport sample(Prepared& prepared, const samplers::Demand& demand, const std::function<void(const Draw&)>& take);

// This one throws Interrupted on a stop.
Inspection inspect(Prepared& prepared);

}  // namespace lllcount::queries
