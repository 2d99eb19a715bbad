// The paper's two counting algorithms: its parameters, its product of marginals, and what its analysis proves.
#pragma once

#include "lll/target.hpp"
#include "schedule/tally.hpp"

namespace lllcount {

bool meets_published_condition(const Figures& figures);

// The paper's samples for each marginal, or more if that does not prove `width` for the negative log probability with
// probability 1 - delta.
double published_samples(const Figures& figures, std::size_t marginals, const Options& options, ExtendedFloat width);

// Each works on the tally's one open part.
void run_published_randomized(const Problem& problem, const Target& target, const Goal& goal, const Options& options,
                              Tally& tally, Runtime& runtime);
void run_published_deterministic(const Problem& problem, const Target& target, const Goal& goal, const Options& options,
                                 Tally& tally, Runtime& runtime);

}  // namespace lllcount
