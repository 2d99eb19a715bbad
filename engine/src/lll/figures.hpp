// The figures of an analysed instance, as results report them.
#pragma once

#include <lllcount/result.hpp>

#include "lll/problem.hpp"

namespace lllcount {

// The numbers of variables and of constraints are taken from `sizes`.
Figures figures_of(const Problem& problem, const Figures& sizes, Runtime& runtime);

}  // namespace lllcount
