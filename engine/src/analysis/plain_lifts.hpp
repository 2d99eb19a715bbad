// Lifts for the components that have no witness. Whatever the other variables hold, the constraints on a variable
// rule out only some of its values, and that limits how likely the others become. No pin can spoil these lifts.
#pragma once

#include "analysis/problem.hpp"

namespace lllcount {

void set_plain_lifts(Problem& problem, Runtime& runtime);

}  // namespace lllcount
