// The commands that read an instance and answer a question about it.
#pragma once

#include "program/invocation.hpp"
#include "program/run.hpp"

namespace lllcount::cli {

// Runs count, marginal, sample or inspect within the invocation's limits. Throws for bad input and wrong usage.
Outcome run_job(const Invocation& invocation, Machine& machine);

}  // namespace lllcount::cli
