// Choosing and running methods. This is the one place that knows them all.
#pragma once

#include <optional>

#include "deterministic/marginals.hpp"
#include "pipeline/exact_pass.hpp"
#include "pipeline/tally.hpp"

namespace lllcount {

struct SolverJob {
  const Problem& problem;
  const Options& options;
  Quantity quantity;
  ExactPass count_exactly;
  std::function<void(double budget)> tighten_load;  // Changes `problem`; may do nothing.
  std::function<Memory&()> memory;                  // Built on the first call.
};

// Narrows the tally's part in hand, which is `target`, by the method that the options name.
void solve(const SolverJob& job, const Target& target, Tally& tally, Runtime& runtime);

// The analysis that a method wants.
AnalysisRules rules_for(Method method);

}  // namespace lllcount
