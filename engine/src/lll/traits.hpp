// What conditioning needs to know of a constraint beyond its Local, where not all constraints are nogoods.
#pragma once

#include "lll/problem.hpp"

namespace lllcount {

// Fills the problem's traits, but for their crowdings.
void find_traits(Problem& problem, Runtime& runtime);

}  // namespace lllcount
