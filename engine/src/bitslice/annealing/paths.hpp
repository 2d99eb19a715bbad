// The weights of a batch of runs, while they grow and when they are done.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "bitslice/annealing/schedule.hpp"
#include "bitslice/lanes.hpp"

namespace lllcount::annealing {

struct Spread {
  double mean = 0;
  double variance = 0;
};

// Of two values or more.
Spread spread_of(std::span<const double> values);

// Each lane's weight W is an independent draw.
struct Batch {
  std::array<double, bitslice::kLanes> ln_weights;  // Rounded down; minus infinity for 0, and NaN for no draw at all.
  ByStage means;                                    // Of what each stage added to them,
  ByStage variances;                                // and its variance.
  std::size_t uncoalesced;
};

// What each stage adds to each lane's ln W. A lane that is lost has the weight 0.
struct Paths {
  std::vector<std::array<double, bitslice::kLanes>> gains{kStages};
  std::array<bool, bitslice::kLanes> is_lost{};
  std::array<bool, bitslice::kLanes> is_rejected{};  // It found no start, and does not count.
  std::size_t uncoalesced = 0;

  [[nodiscard]] Batch sum_reverse(const Schedule& schedule) const;
};

}  // namespace lllcount::annealing
