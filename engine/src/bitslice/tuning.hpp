// The constants that steer bit-sliced sampling. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::betting {

// The share of delta that goes to the stake made for the accuracy asked. Stakes for other accuracies, a factor 2
// apart, share the rest: they give the interim bounds.
inline constexpr double kFavourite = 0.7;
inline constexpr double kWidestGap = 16;
inline constexpr double kNarrowestGap = 1e-6;
// A stake of 1 would lose everything on one weight of 0.
inline constexpr double kLargestStake = 0.9;

}  // namespace lllcount::tuning::betting

namespace lllcount::tuning::bitslice {

// Copying a part into its bit-sliced order, for each literal.
inline constexpr double kLayoutPerLiteral = 30;
// Variables whose working memory fits a first-level cache.
inline constexpr std::size_t kStretch = 128;
// Nogoods are compared, to drop implied ones, only through a variable that occurs at most this often.
inline constexpr std::size_t kLongestCompared = 64;

}  // namespace lllcount::tuning::bitslice
