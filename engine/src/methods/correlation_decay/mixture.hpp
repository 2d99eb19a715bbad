// Bounds on a weighted mean, from bounds on its weights and its values.
#pragma once

#include <span>

#include "base/interval.hpp"

namespace lllcount {

struct MixturePart {
  Interval weight;
  Interval value;  // Within [0, 1]. It need not hold if the weight is in truth 0.

  // Scratch: the sums of weights, and of weights times values, over the later parts.
  double later_weight = 0;
  double later_total = 0;
};

// The true weights must not all be 0. Reorders the parts, and rounds outward.
Interval weighted_mean(std::span<MixturePart> parts);

}  // namespace lllcount
