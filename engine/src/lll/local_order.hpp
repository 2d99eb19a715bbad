// An order for constraints that lie along a line or a grid, but are listed at random.
#pragma once

#include "lll/links.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// All constraints, breadth first from one end of each component. The earlier
// neighbours of a constraint then lie on one side of it, and near it in memory.
Buffer<ConstraintId> local_order(const Links& links, const Runtime& runtime);

}  // namespace lllcount
