// Handing a target to the method that the options name.
#pragma once

#include "queries/count/scheduler.hpp"

namespace lllcount {

// Narrows the tally's one open part, which is `target`.
void solve(const Job& job, const Target& target, Tally& tally, Runtime& runtime);

// The analysis that a method wants.
AnalysisRules rules_for(Method method);

}  // namespace lllcount
