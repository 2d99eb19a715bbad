// An order for constraints that lie along a line or a grid, but are listed at random.
#pragma once

#include "model/indexed.hpp"

namespace lllcount {

// All constraints, region by region, each region breadth first. The earlier neighbours of a constraint then lie on
// one side of it, and near it in memory.
Buffer<ConstraintId> local_order(const Indexed& indexed, Runtime& runtime);

}  // namespace lllcount
