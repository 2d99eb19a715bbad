// The constants that steer the 2-tree estimator. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::two_tree {

// Of the delta that is left, for the first round that is not the last; later ones get less.
inline constexpr double kInterimShare = 0.05;
// Smaller rounds cost no less; the second is for a round that looks for a lower bound.
inline constexpr double kLeastSamples = 256;
inline constexpr double kLeastScout = 2048;
// The longest round that looks for a lower bound, which may not exist.
inline constexpr double kLongestSearch = 0x1p27;
// Below this a delta is used up.
inline constexpr double kLeastDelta = 1e-305;
// However few the samples, they are spread over about this many roots.
inline constexpr double kLeastVisits = 64;
// Days on a cluster.
inline constexpr double kOutOfReach = 1e14;
// Making a plan reads each constraint's figures twice.
inline constexpr Steps kPlanning{1e4, 20};
// To price interim rounds, the plan is also costed for a group with this many times fewer samples than the last round.
inline constexpr double kSmallGroup = 64;
// It leads its first turn on hope alone, and spends only this share of it on the exact load.
inline constexpr double kFirstLoadShare = 1.0 / 16;
// The most that the exact load may cost.
inline constexpr Steps kLoad{2e9, 4e3};

}  // namespace lllcount::tuning::two_tree
