// The paper's two counting algorithms: its parameters, its product of marginals, and what its analysis proves.
#pragma once

#include "prepared/prepared.hpp"
#include "schedule/goal.hpp"
#include "schedule/total_bounds.hpp"

namespace lllcount {

bool meets_published_condition(const Figures& figures);

// The paper's samples for each marginal, or more if that does not prove `width` for the negative log probability with
// probability 1 - delta.
double published_samples(const Figures& figures, std::size_t marginals, const Options& options, ExtendedFloat width);

// Each works on the total's one open part.
void run_published_randomized(const Prepared& prepared, const Target& target, const Goal& goal, const Options& options,
                              TotalBounds& total);
void run_published_deterministic(const Prepared& prepared, const Target& target, const Goal& goal,
                                 const Options& options, TotalBounds& total);

}  // namespace lllcount
