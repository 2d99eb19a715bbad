#include "bitslice/annealing/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace lllcount::annealing {
namespace {

// Temperatures are multiples of this, which keeps every sum here exact.
constexpr double kSmallestStep = 0x1p-50;

// The next multiple of the power of two that is nearest to a step of `stride` in the square root.
double temperature_above(double temperature, double stride) {
  const double ideal = stride * (2 * std::sqrt(temperature) + stride);
  const double step = std::ldexp(1.0, std::ilogb(std::max(ideal * std::numbers::sqrt2, kSmallestStep)));
  return (std::floor(temperature / step) + 1) * step;
}

}  // namespace

Schedule::Schedule(double steps, const ByStage& shares, double lowest) : temperatures_{0} {
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  const double first = std::ldexp(1.0, std::ilogb(std::max(lowest, kSmallestStep)));
  for (std::size_t stage = 0; stage < kStages; ++stage) {
    const double own = steps * shares[stage] / total;
    const double top = floor_of(stage + 1);
    while (temperatures_.back() < top) {
      const double temperature = temperatures_.back();
      const double next = own > 1 ? temperature_above(temperature, 1 / (own * kStages)) : top;
      temperatures_.push_back(std::min({next, top, temperature > 0 ? 4 * temperature : first}));
    }
    starts_[stage + 1] = temperatures_.size() - 1;
  }
}

}  // namespace lllcount::annealing
