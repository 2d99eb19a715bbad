// The anytime scheduler of counts: which method works on which component, towards what width, and for how long.
#pragma once

#include <vector>

#include "schedule/portfolio.hpp"
#include "schedule/total_bounds.hpp"

namespace lllcount {

// A line of the log: what a method has spent, and the bounds after it.
void log_turn(const Runtime& runtime, std::string_view method, double steps, const TotalBounds& total);

// Narrows the open bounds of `total`, which belong to `components` in their order, with all methods of the roster or
// with the one that the options name.
void schedule(std::vector<Component> components, const CountRequest& request, TotalBounds& total);

}  // namespace lllcount
