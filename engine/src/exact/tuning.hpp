// The numbers behind the exact counter's choices. None of them bears on whether a count is right.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "exact/residual_formula.hpp"

namespace lllcount::exact::tuning {

// One table, and apart from that all those that wait. A join needs a few times that.
inline constexpr std::size_t kTableBytes = std::size_t{512} << 20U;

// A branch reads every literal, so a path may have as many rows as a few branches are dear. Constraints other
// than nogoods have many more states of their own, which branching would have to visit too.
inline std::size_t most_path_rows(std::span<const ResidualConstraint> residuals) {
  std::size_t rows = 64;
  for (const ResidualConstraint& residual : residuals)
    rows += std::size_t{residual.size} * (residual.kind == Kind::nogood ? 2 : 64);
  return std::min(rows, std::size_t{1} << 20U);
}

// A path is taken from both ends if it is long, and its operations are dear beside planning them again. Joining the
// halves takes the square of their rows, so there must be many operations for each.
inline constexpr double kDearOperationSteps = 300;
inline constexpr std::size_t kOperationsPerRow = 128;
// The trial of a path, which is long enough for most bands to reach their full rows.
inline constexpr std::uint32_t kTrialOperations = 512;
inline constexpr double kTrialSteps = 4e6;

// A path with more rows is judged by a trial up to so many rows or steps. A row of its estimate is two pairs.
inline constexpr std::size_t kTrialRows = 4096;
inline constexpr double kPathTrialSteps = 5e5;
inline constexpr double kStepsPerRow = 5;
// It is followed once its forecast is within this many allowances, for at most this multiple of the forecast.
inline constexpr double kPathAllowances = 24;
inline constexpr double kPathMargin = 4;

// A forecast looks for orders for so long, and for none beside a path with more edges than this.
inline constexpr double kForecastSteps = 2e6;
inline constexpr std::size_t kForecastEdges = 50'000;

// The methods take turns, each with an allowance that starts at about the cost of one order, and grows by this factor.
inline constexpr double kFirstStepsPerEdge = 100;
inline constexpr double kGrowth = 4;
// A tree whose estimate is within this many allowances is followed to its end.
inline constexpr double kTrustedAllowances = 8;
// The search's turn, and what it gets on top if it looks the more promising.
inline constexpr double kSearchAllowances = 0.25;
inline constexpr double kOnPaceAllowances = 8;
// The search goes first beside a variable with so many constraints.
inline constexpr std::uint32_t kLargeHub = 1024;
// With this many literals a variable, as among cut sets, each branch settles so much that the search goes first, and
// gets so many allowances.
inline constexpr std::size_t kCrowdedLiterals = 24;
inline constexpr double kCrowdedAllowances = 16;

// The search follows a decomposition if that has so many variables for each field of its widest table.
inline constexpr std::size_t kVariablesPerWidth = 6;
// It then eliminates a branch that takes no more than this. Tables are smaller there, since each thread has its own.
inline constexpr double kBranchTreeSteps = 2e7;
inline constexpr std::size_t kBranchTableBytes = std::size_t{128} << 20U;
inline constexpr std::size_t kGuidedPathRows = 128;

// A search that has run for Tuning::serial_search steps begins again with its branches as tasks, unless it is nearly
// done.
inline constexpr double kNearlyDone = 0.25;
inline constexpr unsigned kForks = 10;
// Nor does it if more than one in so many components is found in the cache after lying unused for about a task's time.
inline constexpr double kLateSteps = 2e6;
inline constexpr std::uint64_t kMissesPerLateHit = 20;

}  // namespace lllcount::exact::tuning
