#include "bitslice/annealing/paths.hpp"

#include <cmath>

#include "base/extended_float.hpp"

namespace lllcount::annealing {

Spread spread_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  Spread spread;
  for (const double value : values) spread.mean += value / count;
  for (const double value : values) spread.variance += (value - spread.mean) * (value - spread.mean) / (count - 1);
  return spread;
}

Batch Paths::sum_reverse(const Schedule& schedule) const {
  Batch batch{{}, {}, {}, uncoalesced};
  // A lane's gains have one sign, and each is within a few roundoffs.
  const double slack = 2 * (static_cast<double>(schedule.steps_from(0)) + 64) * kRoundoff;
  for (std::size_t lane = 0; lane < bitslice::kLanes; ++lane) {
    double sum = 0;
    for (const auto& stage : gains) sum += stage[lane];
    batch.ln_weights[lane] = is_lost[lane] ? -kInfinity : sum - std::abs(sum) * slack;
    if (is_rejected[lane]) batch.ln_weights[lane] = std::numeric_limits<double>::quiet_NaN();
  }
  for (std::size_t stage = 0; stage < kStages; ++stage) {
    const Spread spread = spread_of(gains[stage]);
    batch.means[stage] = spread.mean;
    batch.variances[stage] = spread.variance;
  }
  return batch;
}

}  // namespace lllcount::annealing
