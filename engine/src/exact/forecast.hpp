// What counting some pieces would cost, from their decompositions and a short trial of each line.
#pragma once

#include "exact/exact.hpp"
#include "exact/residuals.hpp"

namespace lllcount::exact {

ExactForecast forecast(Residuals& residuals, Range loaded, bool in_integers, Meter& meter);

}  // namespace lllcount::exact
