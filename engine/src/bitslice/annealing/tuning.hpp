// The constants that steer annealing. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::annealing {

// Of the delta that is left, under `auto`. The cost grows only with its logarithm.
inline constexpr double kDeltaShare = 0.75;
// Of the reverse direction's delta, for the first start that is not at temperature 0. Such bounds are loose anyway.
inline constexpr double kFloorShare = 0.05;
// The variance of ln W that runs aim at. Longer runs would be 15% more efficient at most, and make fewer tasks.
inline constexpr double kVariance = 0.3;
// A batch with a larger relative variance is bet on as if it had this one: its best few weights decide.
inline constexpr double kLargestVariance = 3000;
// The variance of ln W is about this, times the mass, over the number of steps, until runs have shown better.
inline constexpr double kFriction = 4;
// A run's steps: at least one for each stage, and no more than keeps its schedule small.
inline constexpr double kFewestSteps = 48;
inline constexpr double kMostSteps = 0x1p21;
// Batches of one direction in a round. Each is a record of 4 KiB.
inline constexpr double kMostBatches = 8192;
// A round adds at least this share to the evidence, and aims this much past what is forecast to suffice.
inline constexpr double kLeastRound = 0.15;
inline constexpr double kOvershoot = 1.05;
// If both ends seem near enough and still miss, each aims at this share of its gap.
inline constexpr double kNearMiss = 0.9;
// A bound on Z(t) need not be closer to it than ln Z(t) - ln P over this.
inline constexpr double kFloorPrecision = 16;
// With one end only, the estimate is what counts, so the forward direction aims at this share of its usual gap.
inline constexpr double kOneSidedGap = 0.6;
// Coalescence is tried with this many sweeps, and then again with four times as many. Most sparse instances need 15
// to 60.
inline constexpr std::size_t kFirstCoupling = 32;
inline constexpr std::size_t kLastCoupling = 2048;
// Runs get this multiple of the sweeps in which a trial batch coalesced, and more each time that too many do not.
inline constexpr double kCouplingMargin = 1.3;
// Rejection is not tried from a temperature where exact samples are solutions more rarely than e^-this.
inline constexpr double kDeepestRejection = 12;

}  // namespace lllcount::tuning::annealing
