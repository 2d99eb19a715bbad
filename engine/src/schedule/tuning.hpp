// The constants that steer the scheduler. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::scheduler {

// Without a time limit, no longer run is begun: two minutes of one core, or twenty if the method was named.
inline constexpr Steps kPatience{2e10, 3e4};
inline constexpr double kNamedPatience = 10;
// The budget is what has been spent, so it doubles while turns use it up. After an idle turn it grows by this much.
inline constexpr double kLeastGrowth = 1.25;
// A method that can finish within this many budgets does so at once, since most do not build on their interim results.
inline constexpr double kLookahead = 4;
// A method that finishes components gets this share of the goal's price, and at most this multiple of what the others
// have spent; more if a sampler has measured that price. Without such a price it gets that only early, until
// they have spent this multiple of the first budget and so many steps.
inline constexpr double kFinishingShare = 1.0 / 3;
inline constexpr double kFinishingMultiple = 5;
inline constexpr double kFinishingBesideSampler = 32;
inline constexpr double kEarly = 6;
inline constexpr double kEarlySteps = 4e6;
// Interim widths are this ratio apart, and a turn that narrows the bounds by less was in vain.
inline constexpr double kRung = 1.2;
// The ladder of interim widths has this many rungs, and starts no higher than this.
inline constexpr int kRungs = 400;
inline constexpr double kWidest = 1e10;
// Bounds that always hold are worth waiting for: a sampler's price is this multiple of its cost, plus a toll.
inline constexpr double kSamplingMarkup = 1.5;

}  // namespace lllcount::tuning::scheduler
