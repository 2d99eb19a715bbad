// The exact routes, on whichever groups fit a budget.
#pragma once

#include "queries/marginals/groups.hpp"

namespace lllcount::marginal_query {

// The `open` groups share `steps` by their size.
void settle_exactly(Groups& groups, std::span<const GroupId> open, double steps, Ledger& ledger, Runtime& runtime);

}  // namespace lllcount::marginal_query
