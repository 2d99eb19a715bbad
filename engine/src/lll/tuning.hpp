// The constants of the local order, each with its reason. No bound depends on any of these.
#pragma once

#include <cstddef>

namespace lllcount::tuning::order {

// One constraint in this many seeds a region. Larger ones take more levels to grow, and smaller ones longer to line up.
inline constexpr std::size_t kRegionSize = 128;
// So many regions keep enough reads of memory under way.
inline constexpr std::size_t kRegionsPerTask = 32;
// Constraints that one task searches. The order is ragged where two such meet.
inline constexpr std::size_t kReach = 4096;

}  // namespace lllcount::tuning::order

namespace lllcount::tuning::lll {

// Below this share of the literals, merging twins does not pay for the copy.
inline constexpr double kWorthMerging = 0.1;

// The survey lists neighbours exactly while that reads this many occurrences a literal, which keeps it linear.
inline constexpr double kVisitsPerLiteral = 24;
// Real conditional probabilities are found for neighbours that share this many variables at most, on a budget of steps.
inline constexpr std::uint32_t kFewShared = 4;
inline constexpr double kConditionalSteps = 5e7;
// For each constraint, beside its share of those.
inline constexpr double kConditionalStepsEach = 400;
inline constexpr double kMostConditionalSteps = 1e5;

}  // namespace lllcount::tuning::lll
