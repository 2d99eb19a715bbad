// The constants that steer the work, each with its reason. No bound depends on any of them.
//
// A step is about five nanoseconds of one core. Steps are counted, never timed, so a run repeats to the bit.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lllcount::tuning {

inline constexpr double kStepSeconds = 5e-9;

// An amount of steps that grows with the instance.
struct Steps {
  double fixed;
  double per_constraint;

  [[nodiscard]] constexpr double at(std::size_t constraints) const {
    return fixed + per_constraint * static_cast<double>(constraints);
  }
};

namespace scheduler {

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

}  // namespace scheduler

namespace analysis {

// Below this share of the literals, merging twins does not pay for the copy.
inline constexpr double kWorthMerging = 0.1;
// Up to this size, an instance fits the caches in any order.
inline constexpr std::size_t kCachedConstraints = 30'000;
// The survey lists neighbours exactly while that reads this many occurrences a literal, which keeps it linear.
inline constexpr double kVisitsPerLiteral = 24;
// Real conditional chances are found for neighbours that share this many variables at most, on a budget of steps.
inline constexpr std::uint32_t kFewShared = 4;
inline constexpr double kConditionalSteps = 5e7;
// For each constraint, beside its share of those.
inline constexpr double kConditionalStepsEach = 400;
inline constexpr double kMostConditionalSteps = 1e5;

}  // namespace analysis

namespace deterministic {

// Forecasts aim at this share of the allowed width, since they err.
inline constexpr double kAim = 0.88;
// Thresholds end here, far below what rounding leaves.
inline constexpr double kLeastThreshold = 1e-30;
// Half a second. Forecasts of longer passes lower the threshold in smaller strides.
inline constexpr double kNoticeableSteps = 1e8;
// Below this many steps, trying other policies cannot pay.
inline constexpr double kRivalsFrom = 1e6;
// A longer pass gives some blocks the threshold before, so as not to overshoot the aim.
inline constexpr double kWorthMixing = 3e7;
// The next forecast is expected to cost this many times the last.
inline constexpr double kForecastGrowth = 3;
// An extrapolated cost counts this many times a forecast one.
inline constexpr double kDoubt = 3;
// A pass this many times wider than forecast discredits the sample.
inline constexpr double kMisled = 3;
// Up to this many roots, the sample is all of them.
inline constexpr std::size_t kFewRoots = 64;
// An unbounded marginal steers the work as one of this width would, which is more than any epsilon allows.
inline constexpr double kMostDoubt = 8;
// Without a witness the cost of a root has no tame tail. One that costs this much more than any probe did is left for
// a later pass, so that a pass stays near its forecast.
inline constexpr std::uint64_t kOutlier = 16;
inline constexpr std::uint64_t kFewSteps = 100'000;
// Pinning at once goes first where neighbours share more variables than this, on average.
inline constexpr double kLargeOverlap = 2.5;
// The policy "absorb likely" absorbs the neighbours that a violation makes likelier than this.
inline constexpr double kLikely = 0.05;

}  // namespace deterministic

// When and for how long it runs. The choices inside the counter have their own table, in exact/tuning.hpp.
namespace exact {

// The exact counter's own steps are twice as long.
inline constexpr double kStepLength = 2;
// Each attempt starts afresh, so their sizes are this ratio apart. One of them is two seconds, which is the most
// that is offered before a run without a time limit gives up.
inline constexpr double kAttemptRatio = 4;
inline constexpr double kLastResort = 4e8;
// Less than this for each constraint does not even read a part.
inline constexpr double kLeastPerConstraint = 1000;
// Looking for an elimination order, once; and what an attempt gets, as a multiple of that forecast.
inline constexpr Steps kForecast{4e6, 1000};
inline constexpr double kForecastMargin = 3;
// Without a time limit, `--method exact` gives up after ten minutes.
inline constexpr double kNamed = 1.2e11;
inline constexpr double kNamedPerLiteral = 1e4;
// The glance before all else: a millisecond to share, a little for each literal, and no large component.
inline constexpr double kGlancePool = 1e5;
inline constexpr double kGlancePerLiteral = 50;
inline constexpr double kGlanceLiterals = 1000;

}  // namespace exact

namespace randomized {

// Of the delta that is left, for the first round that is not the last; later ones get less.
inline constexpr double kInterimRisk = 0.05;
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

}  // namespace randomized

namespace betting {

// The share of delta that goes to the stake made for the accuracy asked. Stakes for other accuracies, a factor 2
// apart, share the rest: they give the interim bounds.
inline constexpr double kFavourite = 0.7;
inline constexpr double kWidestGap = 16;
inline constexpr double kNarrowestGap = 1e-6;
// A stake of 1 would lose everything on one weight of 0.
inline constexpr double kLargestStake = 0.9;

}  // namespace betting

namespace lanes {

// Copying a part into its bit-sliced order, for each literal.
inline constexpr double kLayoutPerLiteral = 30;
// Variables whose working memory fits a first-level cache.
inline constexpr std::size_t kStretch = 128;
// Atoms are compared, to drop implied ones, only through a variable that occurs at most this often.
inline constexpr std::size_t kLongestCompared = 64;

}  // namespace lanes

namespace annealing {

// Of the delta that is left, under `auto`. The cost grows only with its logarithm.
inline constexpr double kRisk = 0.75;
// Of the way up's delta, for the first start that is not at level 0. Such bounds are loose anyway.
inline constexpr double kFloorRisk = 0.05;
// The variance of ln W that runs aim at. Longer runs would be 15% more efficient at most, and make fewer tasks.
inline constexpr double kVariance = 0.3;
// A batch with a larger relative variance is bet on as if it had this one: its best few weights decide.
inline constexpr double kLargestVariance = 3000;
// The variance of ln W is about this, times the mass, over the number of steps, until runs have shown better.
inline constexpr double kFriction = 4;
// A run's steps: at least one for each stage, and no more than keeps its schedule small.
inline constexpr double kFewestSteps = 48;
inline constexpr double kMostSteps = 0x1p21;
// Batches of one way in a round. Each is a record of 4 KiB.
inline constexpr double kMostBatches = 8192;
// A round adds at least this share to the evidence, and aims this much past what is forecast to suffice.
inline constexpr double kLeastRound = 0.15;
inline constexpr double kOvershoot = 1.05;
// If both ends seem near enough and still miss, each aims at this share of its gap.
inline constexpr double kNearMiss = 0.9;
// A bound on Z(t) need not be closer to it than ln Z(t) - ln P over this.
inline constexpr double kFloorPrecision = 16;
// With one end only, the estimate is what counts, so the way down aims at this share of its usual gap.
inline constexpr double kOneSidedGap = 0.6;
// Settling is tried with this many sweeps, and then again with four times as many. Most sparse instances need 15 to 60.
inline constexpr std::size_t kFirstSettling = 32;
inline constexpr std::size_t kLastSettling = 2048;
// Runs get this multiple of the sweeps in which a trial batch settled, and more each time that too many do not.
inline constexpr double kSettlingMargin = 1.3;
// Rejection is not tried from a level where exact samples are solutions more rarely than e^-this.
inline constexpr double kDeepestRejection = 12;

}  // namespace annealing

namespace plain {

// Of the delta that is left, under `auto`.
inline constexpr double kRisk = 0.5;
// Below this mass, drawing a violated constraint beats waiting for one, although it costs more.
inline constexpr double kCoverageMass = 0.25;
// Likewise up to this mass, if a pilot finds failures this rare: the violations then overlap heavily.
inline constexpr double kOverlapMass = 16;
inline constexpr double kRareFailure = 0.01;
// A task takes about this many steps, or a 64th of its round.
inline constexpr double kTask = 1e7;
inline constexpr double kMostTasks = 16384;
// The pilot, whose samples only steer.
inline constexpr double kPilot = 2e5;

}  // namespace plain

namespace inspect {

// Each method's trial takes a fraction of a second.
inline constexpr double kTrial = 4e7;
// The bit-sliced methods are not tried if laying out the instance and one sweep take longer.
inline constexpr double kLargestTrial = 4e7;
// Without a trial, P is taken to be above 1e-5 below this mass.
inline constexpr double kLikelyMass = 11;

}  // namespace inspect

}  // namespace lllcount::tuning
