// The anytime portfolio: which method works on which part of a problem, towards what width, and for how long.
#pragma once

#include "schedule/method.hpp"
#include "schedule/tally.hpp"

namespace lllcount {

// Narrows the tally's one open part, which is `target` with its opening bounds, with all methods or with the one that
// the options name.
void schedule(const Job& job, const Target& target, Tally& tally, Runtime& runtime);

}  // namespace lllcount
