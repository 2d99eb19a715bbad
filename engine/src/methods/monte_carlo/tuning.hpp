// The constants that steer Monte Carlo. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::monte_carlo {

// Of the delta that is left, under `auto`.
inline constexpr double kDeltaShare = 0.5;
// Below this mass, drawing a violated constraint beats waiting for one, although it costs more.
inline constexpr double kKarpLubyMass = 0.25;
// Likewise up to this mass, if a pilot finds failures this rare: the violations then overlap heavily.
inline constexpr double kOverlapMass = 16;
inline constexpr double kRareFailure = 0.01;
// A task takes about this many steps, or a 64th of its round.
inline constexpr double kTask = 1e7;
inline constexpr double kMostTasks = 16384;
// The pilot, whose samples only steer.
inline constexpr double kPilot = 2e5;

}  // namespace lllcount::tuning::monte_carlo
