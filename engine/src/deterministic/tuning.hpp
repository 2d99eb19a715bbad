// The constants inside the deterministic method, each with its reason. No bound depends on any of these.
#pragma once

#include <cstddef>

namespace lllcount::tuning {

// How work is cut into tasks.
namespace split {

// Under a millisecond: a few hundred times what starting a task costs.
inline constexpr double kTaskSteps = 0x1p17;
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

// Expanding monotone atoms on their graph.
namespace ball {

// Bounding a term reads all of its neighbours, pinned or not. Past this many occurrences the lists are the cheaper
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
