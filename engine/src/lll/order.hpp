// The order in which constraints are added. Any order gives the same P; a good one makes each marginal cheap.
#pragma once

#include <span>

#include "model/indexed.hpp"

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

}  // namespace lllcount
