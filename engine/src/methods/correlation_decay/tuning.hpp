// The constants inside the deterministic method, each with its reason. No bound depends on any of these.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lllcount::tuning {

// How work is cut into tasks.
namespace split {

// A marginal that is expected to take fewer tasks is not split, since the sketches would cost several percent.
inline constexpr double kFewestTasks = 8;
// For the marginals of one forecast together.
inline constexpr double kMostForecastTasks = 0x1p14;
// Past this, a pass has longer tasks and not more: each is a record that all ranks get.
inline constexpr double kMostPassTasks = 0x1p17;
// A term with less gain is expanded on the spot.
inline constexpr double kLeastGain = 32;
// The sketch of another has this share of its gain, and at most so much. That finds a first digit and the exact zeros.
inline constexpr double kSketchShare = 1.0 / 16;
inline constexpr double kSketchGain = 8;
// Each term that is set aside holds some 20 KiB, and about 100 bytes for each stacked constraint. Past either limit
// they are expanded at once.
inline constexpr std::size_t kMostSetAside = 256;
inline constexpr std::size_t kMostCopied = 1U << 16U;

}  // namespace split

// On a large instance, other policies are tried only once a pass costs as much as reading and analysing did, or the
// forecasts a noticeable part of that. These are steps.
namespace rivals {

inline constexpr double kPassPerRoot = 400;
inline constexpr double kForecastPerRoot = 8;

}  // namespace rivals

// Expanding monotone nogoods on their graph.
namespace ball {

// Bounding a term reads all of its neighbours, assigned or not. Past this many occurrences the lists are the cheaper
// way.
inline constexpr float kMostVisits = 256;
// Listing a constraint's edges pays only if the next roots use them too: if this many constraints' neighbours mostly
// lie within so many places.
inline constexpr std::size_t kSampled = 64;
inline constexpr std::size_t kNear = 1024;
// Nodes that are kept from one root to the next: what fits a second-level cache.
inline constexpr std::size_t kMostKept = 4096;

}  // namespace ball

}  // namespace lllcount::tuning

namespace lllcount::tuning::correlation_decay {

// Forecasts aim at this share of the allowed width, since they err.
inline constexpr double kAim = 0.88;
// The least that reading an occurrence takes.
inline constexpr double kStepsPerVisit = 0.5;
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
// Conditioning at once goes first where neighbours share more variables than this, on average.
inline constexpr double kLargeOverlap = 2.5;
// The policy "absorb likely" absorbs the neighbours that a violation makes likelier than this.
inline constexpr double kLikely = 0.05;

}  // namespace lllcount::tuning::correlation_decay
