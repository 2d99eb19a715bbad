// LLL weights for the components that have no witness. Whatever the other variables hold, the constraints on a variable
// rule out only some of its values, and that limits how likely the others become. No assign can spoil these LLL
// weights.
#pragma once

#include "lll/problem.hpp"

namespace lllcount {

void set_plain_lll_weights(Problem& problem, Runtime& runtime);

}  // namespace lllcount
