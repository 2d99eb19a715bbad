// The constants that steer counting in strips. No bound depends on them.
#pragma once

#include <cstddef>

namespace lllcount::tuning::strips {

// Strips are longer than Tuning::shortest_strip where seams must be fewer.
inline constexpr std::size_t kLongest = 1U << 17U;
// With fewer strips than this, the exact counter might as well take the whole.
inline constexpr std::size_t kFewest = 32;
// A seam that is more of its strip than one in this many shows that the order is not along a line.
inline constexpr std::size_t kSeamShare = 8;
// The forecast looks at this many cuts, and at this many constraints after each.
inline constexpr std::size_t kTrials = 16;
inline constexpr std::size_t kTrialLength = 64;
// The steps for each constraint in a trial; and in a pass, as a multiple of the costliest trial's.
inline constexpr double kTrialSteps = 1e4;
inline constexpr double kMargin = 8;
// Around a seam, a larger layer shows a grid or a hub, and a costlier count is not worth the wait.
inline constexpr std::size_t kLargestLayer = 256;
inline constexpr double kSeamSteps = 8e5;
// A pass that takes fewer steps than this for each constraint is made at once: no other method could be set up sooner.
inline constexpr double kCheap = 80;
// Forecasts aim at this share of the allowed width, since they rest on few seams.
inline constexpr double kSeamAim = 0.8;

// The frontier gives way to the exact counter past this many steps for each constraint. It gets those
// of so many constraints in advance, since its cost varies along a strip.
inline constexpr double kFrontierSteps = 300;
inline constexpr std::size_t kAdvance = 512;
// It takes about three nanoseconds to update a state or to read a literal, and a few times that to prepare a variable.
inline constexpr double kStepsPerUpdate = 0.6;
inline constexpr std::size_t kUpdatesPerVariable = 8;
// States times values, for one variable.
inline constexpr std::size_t kMostTerms = 1U << 16U;
// It keeps a byte for each constraint between its first and its last, and at most this many for each that it counts.
inline constexpr std::size_t kMostSpread = 1024;

}  // namespace lllcount::tuning::strips
