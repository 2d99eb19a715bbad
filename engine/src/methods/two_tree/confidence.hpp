// From a variance to a confidence, by Chebyshev's inequality and a median.
#pragma once

namespace lllcount {

// The median of `groups` independent estimates, each of which misses with probability at most `group_delta`.
struct Confidence {
  unsigned groups;
  double group_delta;
};

// The cheapest way to miss with probability at most `delta`. The cost is groups / group_delta.
Confidence cheapest_confidence(double delta);

}  // namespace lllcount
