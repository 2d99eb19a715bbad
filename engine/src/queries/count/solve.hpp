// Handing a component to the methods that the options name.
#pragma once

#include "schedule/scheduler.hpp"

namespace lllcount {

// Narrows the one open bound of `total`, which is the component's.
void solve(const Component& component, const CountRequest& request, TotalBounds& total);

// The analysis that a method wants.
AnalysisRules rules_for(Method method);

}  // namespace lllcount
