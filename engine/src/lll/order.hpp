// The order in which the constraints are multiplied in.
#pragma once

#include <span>

#include "lll/links.hpp"
#include "model/indexed.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Whether most constraints' variables have numbers far apart.
bool has_scattered_variables(const System& system);

// Whether neighbourhoods grow slowly with distance, as on a line or a grid, so that a local order exists.
bool grows_slowly(const Indexed& indexed);

// Whether nearly all constraints lie in components of a few.
bool is_fragmented(const Indexed& indexed);

// Moves likely constraints to the front, in classes a factor 16 apart, and keeps the order within each class. The
// marginals that matter most then depend on the fewest constraints. Returns false, and moves nothing, if the
// probabilities are all alike, or spread so little that the order as it stands is worth more.
bool sort_by_falling_probability(std::span<ConstraintId> ids, std::span<const double> probabilities, Runtime& runtime);

// An order for constraints that lie along a line or a grid, but are listed at random:
// All constraints, breadth first from one end of each component. The earlier
// neighbours of a constraint then lie on one side of it, and near it in memory.
Buffer<ConstraintId> local_order(const Links& links, Runtime& runtime);

}  // namespace lllcount
