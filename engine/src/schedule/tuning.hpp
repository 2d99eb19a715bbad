// The constants that steer the scheduler. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::scheduler {

// Enough for the deterministic method to finish most instances within the local lemma's range.
inline constexpr Steps kFirstBudget{2e5, 200};
// Until the budget is this large nobody waits for an answer, and interim results would be wasted.
inline constexpr Steps kNoticeable{2e7, 200};
// Without a time limit: a few seconds for a good number, once no method promises the accuracy asked.
inline constexpr Steps kGiveUp{5e8, 4e3};
// Without a time limit, no longer run is begun: two minutes of one core, or twenty if the method was named.
inline constexpr Steps kPatience{2e10, 3e4};
inline constexpr double kNamedPatience = 10;
// The budget is what has been spent, so it doubles while turns use it up. After an idle turn it grows by this much.
inline constexpr double kLeastGrowth = 1.25;
// A method that can finish within this many budgets does so at once, since most do not build on their interim results.
inline constexpr double kLookahead = 4;
// Interim widths are this ratio apart, and a turn that narrows the bounds by less was in vain.
inline constexpr double kRung = 1.2;
// The ladder of interim widths has this many rungs, and starts no higher than this.
inline constexpr int kRungs = 400;
inline constexpr double kWidest = 1e10;
// Bounds that always hold are worth waiting for: a sampler's price is this multiple of its cost, plus 8 ms,
// which the other methods get first.
inline constexpr double kSamplingMarkup = 1.5;
inline constexpr double kSamplingToll = 1.6e6;

}  // namespace lllcount::tuning::scheduler
