// The routes that rest on sample().
#pragma once

#include <string>

#include "queries/marginals/part.hpp"

namespace lllcount::marginal_query {

// The steps that exact draws are likely to take, for a part with so many literals.
double cost_of_drawing(double literals, double epsilon);

// Draws until every open variable of the part is known to within epsilon, which uses up delta. On a stop the ledger
// gets what there is. If no exact draw can be made it changes nothing, and says why in `obstacle`.
Existence draw_exactly(const Part& part, const Options& options, Ledger& ledger, Effort& effort, std::string& obstacle,
                       Runtime& runtime);

// Looks for one counted assignment, by any means. If some variables are open it makes more, and suggests estimates.
Existence draw_anyhow(const Part& part, const Options& options, bool tries_exact, Ledger& ledger, Runtime& runtime);

}  // namespace lllcount::marginal_query
