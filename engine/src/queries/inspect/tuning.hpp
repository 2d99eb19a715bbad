// The constants that steer the trials of `inspect`. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::inspect {

// Each method's trial takes a fraction of a second.
inline constexpr double kTrial = 4e7;
// The bit-sliced methods are not tried if laying out the instance and one sweep take longer.
inline constexpr double kLargestTrial = 4e7;
// Without a trial, P is taken to be above 1e-5 below this mass.
inline constexpr double kLikelyMass = 11;

}  // namespace lllcount::tuning::inspect
