// What counting some constraints would cost, from their decompositions and a short trial of each path.
#pragma once

#include "exact/exact.hpp"
#include "exact/residual_formula.hpp"

namespace lllcount::exact {

ExactForecast forecast(ResidualFormula& formula, Range loaded, bool in_integers, Meter& meter);

}  // namespace lllcount::exact
