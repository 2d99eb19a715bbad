// Counting nogoods in the order given, with no plan. Where that order runs along a line, this is several times faster
// than the exact counter.
//
// The variables are assigned as they first occur. A nogood is open from then until its last variable, and a state says
// which of the open nogoods are already known to hold.
#pragma once

#include <optional>
#include <span>

#include "exact/exact.hpp"
#include "model/indexed.hpp"

namespace lllcount::strips {

struct FrontierCount {
  std::optional<ExactProbability> probability;
  double steps = 0;
};

// That the constraints `ids`, which rise, all hold. There is no value if one is not a nogood, if they lie far apart, if
// they take more than `steps_each`, or if the probabilities of two states differ by more than a double can hold.
FrontierCount count_by_frontier(const Indexed& indexed, std::span<const ConstraintId> ids, double steps_each);

}  // namespace lllcount::strips
