// The methods that rest on draws.
#pragma once

#include <string>

#include "queries/marginals/inquiry.hpp"

namespace lllcount::queries {

// The steps that exact draws are likely to take.
double cost_of_drawing(const Component& component, double epsilon);

// Draws until every open variable is known to within epsilon, which uses up delta. On a stop the bounds get what there
// is. If no exact draw can be made it changes nothing, and says why in `obstacle`.
Existence draw_exactly(const Component& component, Inquiry& inquiry, std::string& obstacle);

// Looks for one counted assignment, by any means. If some variables are open it makes more, and suggests estimates.
Existence draw_anyhow(const Component& component, bool tries_exact, Inquiry& inquiry);

}  // namespace lllcount::queries
