// The choice of route for the marginals of variables.
#pragma once

#include "queries/marginals/groups.hpp"

namespace lllcount::marginal_query {

// Narrows the ledger by the routes that the method allows, in rounds with growing budgets, and finds out whether
// anything is counted. `report` gets the effort, a sampler's method and, if the routes fall short, the reason.
void narrow_in_rounds(Groups& groups, const Options& options, Ledger& ledger, Report& report, Runtime& runtime);

}  // namespace lllcount::marginal_query
