// The ways to bound marginals. Each has a source file of its own.
#pragma once

#include <string>

#include "queries/marginals/inquiry.hpp"

namespace lllcount::queries {

// Exact marginals: by the derivatives of an arithmetic circuit, or by a count for each value.
// The connected components share `steps` by their size, and those that fit are finished. Returns the steps taken.
double find_exactly(const Component& open, double steps, Inquiry& inquiry);

// Narrows the bounds by the methods that the options allow, in rounds with growing budgets, and finds out whether
// anything is counted.
void narrow_in_rounds(Inquiry& inquiry);

// The steps that exact draws are likely to take.
double cost_of_drawing(const Component& component, double epsilon);

// Draws until every open variable is known to within epsilon, which uses up delta. On a stop the bounds get what there
// is. If no exact draw can be made it changes nothing, and says why in `obstacle`.
Existence draw_exactly(const Component& component, Inquiry& inquiry, std::string& obstacle);

// Looks for one counted assignment, by any means. If some variables are open it makes more, and suggests estimates.
Existence draw_anyhow(const Component& component, bool tries_exact, Inquiry& inquiry);

// For every open variable, the ratios of counts by the options' method, one for each value. It uses up delta.
Existence divide_counts(const Component& component, Inquiry& inquiry);

}  // namespace lllcount::queries
