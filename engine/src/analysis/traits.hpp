// What pinning needs to know of a constraint beyond its Local, where not all constraints are atoms.
#pragma once

#include "analysis/problem.hpp"

namespace lllcount {

// Fills the problem's traits, but for their crowdings.
void find_traits(Problem& problem, Runtime& runtime);

}  // namespace lllcount
