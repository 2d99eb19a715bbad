// The constants that steer when the exact counter runs, and for how long. No bound depends on any of them.
#pragma once

#include "base/steps.hpp"

namespace lllcount::tuning::exact {

// Each attempt starts afresh, so their sizes are this ratio apart. One of them is two seconds, which is the most
// that is offered before a run without a time limit gives up.
inline constexpr double kAttemptRatio = 4;
inline constexpr double kLastResort = 4e8;
// Looking for an elimination order, once; and what an attempt gets, as a multiple of that forecast.
inline constexpr Steps kForecast{4e6, 1000};
inline constexpr double kForecastMargin = 3;
// Up to so many constraints that comes before the first attempt. No attempt is made with less than this multiple of the
// last.
inline constexpr std::size_t kPlannedFirst = 5000;
inline constexpr double kLeastRetry = 1.5;
// Beside a constraint with so many neighbours, the forecast before any attempt is this much for each unit of size.
inline constexpr std::size_t kHubDegree = 1024;
inline constexpr double kHubPerSize = 15;
// Without a time limit, `--method exact` gives up after ten minutes.
inline constexpr double kNamed = 1.2e11;
inline constexpr double kNamedPerSize = 1e4;
// The glance before all else: a millisecond to share, and a little for each unit of size.
inline constexpr double kGlancePool = 2e5;
inline constexpr double kGlancePerSize = 100;
// What compiling a tiny component may take for each unit of its size, however many others there are.
inline constexpr double kTinyPerSize = 1500;

}  // namespace lllcount::tuning::exact
