// The constants that steer when the exact counter runs, and for how long. No bound depends on any of them.
#pragma once

#include <cstddef>

#include "base/steps.hpp"

namespace lllcount::tuning::exact {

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

}  // namespace lllcount::tuning::exact
