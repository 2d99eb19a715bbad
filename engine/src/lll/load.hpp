// The load: the largest, over the constraints c, of the sum of the probabilities within distance 2 of c.
#pragma once

#include "lll/problem.hpp"

namespace lllcount {

// Gives each component an upper bound on its load, from the survey's figures alone.
void bound_load(Problem& problem, Runtime& runtime);

// Replaces those bounds by the loads themselves, if a sample says that this reads at most `budget` occurrences
// and is worth it.
void tighten_load(Problem& problem, double budget, Runtime& runtime);

}  // namespace lllcount
