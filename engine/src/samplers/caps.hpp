// How likely assigned values may make each constraint before the local lemma stops covering it.
#pragma once

#include <optional>

#include "model/indexed.hpp"

namespace lllcount::samplers {

// The caps of a constraint and its neighbours add up to at most kRoom. So with these two, the product of
// 1 - kLllWeight * cap over them is above 1 / kLllWeight, with a margin of 1% for rounding.
inline constexpr double kRoom = 0.18;
inline constexpr double kLllWeight = 4.0 / 3;

// An oracle counts with this multiple of a bound on its probability. A coin for the true share of that needs the slack.
inline constexpr double kOracleSlack = 2;

struct Caps {
  Buffer<double> probabilities;  // Of each constraint, without assigned values.
  double factor = 1;             // At least 1.

  [[nodiscard]] double of(ConstraintId id) const { return factor * probabilities[id]; }
};

// Nothing if some neighbourhood has too much mass. Not for circuits.
std::optional<Caps> find_caps(const Indexed& indexed, Runtime& runtime);

}  // namespace lllcount::samplers
