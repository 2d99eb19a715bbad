// The numbers behind the choice of samplers, in steps. None bears on whether a draw is exact.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/steps.hpp"

namespace lllcount::samplers::tuning {

// A sampler's trials may be in vain, so together they must be this much cheaper than what they could save: while there
// is fair hope, and once the first have found nothing. Each trial is about kGrowth times as long as the last.
inline constexpr double kFairMarkup = 2;
inline constexpr double kFaintMarkup = 6;
inline constexpr double kGrowth = 4;
// Choices run side by side with trials of up to this size, and then one by one, so that a hopeless one ends the call.
inline constexpr Steps kSideBySide{4e6, 2000};

// A task takes about 5 ms, so that draws come steadily, and makes at most this many draws.
inline constexpr double kTaskSteps = 1e6;
inline constexpr double kMostPerTask = 4096;
// Draws of a larger instance are made fewer at a time: so many values in all, but a word's worth of draws at least.
inline constexpr double kValuesPerTask = 0x1p25;
inline constexpr std::size_t kTasksPerThread = 4;

// Drawing one variable without lanes, and going down to it through a count.
inline constexpr double kPriorDraw = 1;
inline constexpr double kDescending = 4;

// The longest pilot of rejection: a second, which finds a probability of 1e-7 in an instance of a hundred constraints.
inline constexpr Steps kRejectionPatience{2e8, 100};
// A pilot ends once it has this many draws.
inline constexpr double kEnoughHits = 16;
// Rejection has faint hope after this many batches with no draw.
inline constexpr double kHopefulBatches = 64;
// All trials of coupling, or the longest of annealing: two seconds, or on a large component this many sweeps.
inline constexpr double kSweepingPatience = 4e8;
inline constexpr double kPatientSweeps = 500;
// Annealing for unproved draws has at least this many sweeps at each of its 32 temperatures.
inline constexpr std::size_t kLeastSweepsPerTemperature = 8;

// The longest attempt of the exact counter, five seconds, unless a forecast supports a longer one.
inline constexpr Steps kCompilingPatience{1e9, 4e3};
// The shortest, beside what its size needs.
inline constexpr double kLeastCompilation = 1000;
// Compiling takes about this much longer than counting.
inline constexpr double kRecording = 2;

// If a circuit is too large to keep, this many values are drawn at a time, since each batch counts again.
inline constexpr double kValuesPerRecount = 0x1p25;

// The pilot of repair ends after this many violations or this many draws, and may take this long.
inline constexpr std::uint64_t kEnoughRepairs = 100;
inline constexpr std::uint64_t kEnoughRepaired = 200;
inline constexpr Steps kRepairPatience{1e9, 1000};
// Its recursion may be this deep, which fits any thread's stack. A pilot's must stay well short of that.
inline constexpr unsigned kMostDepth = 1000;
inline constexpr unsigned kMostPilotDepth = 200;
// Neighbours are listed, and not just bounded, while that reads at most this many occurrences in a block, or a literal.
inline constexpr std::size_t kVisits = 4'000'000;
inline constexpr std::size_t kVisitsPerLiteral = 64;

}  // namespace lllcount::samplers::tuning
