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
