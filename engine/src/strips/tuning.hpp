// The constants that steer counting in strips. No bound depends on them.
#pragma once

#include <cstddef>

namespace lllcount::tuning::strips {

// A strip is a task of a few milliseconds whose tables stay in the cache, or longer where seams must be fewer.
inline constexpr std::size_t kShortest = 2048;
inline constexpr std::size_t kLongest = 1U << 17U;
// With fewer strips than this, the exact counter might as well take the whole.
inline constexpr std::size_t kFewest = 16;
// A seam that is more of its strip than one in this many shows that the order is not along a line.
inline constexpr std::size_t kSeamShare = 8;
// The forecast looks at this many cuts, and at this many constraints after each.
inline constexpr std::size_t kTrials = 4;
inline constexpr std::size_t kTrialLength = 128;
// The exact counter's steps for each constraint in a trial; and in a pass, as a multiple of the costliest trial's.
inline constexpr double kTrialSteps = 5000;
inline constexpr double kMargin = 8;
// Forecasts aim at this share of the allowed width, since they rest on few seams.
inline constexpr double kAim = 0.7;

}  // namespace lllcount::tuning::strips
