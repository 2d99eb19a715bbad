#include "methods/annealing/direction.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "base/extended_float.hpp"
#include "bitslice/annealing/tuning.hpp"

namespace lllcount::annealing {
namespace {

// Past this variance of ln W, a batch holds too few of the weights that make up the mean.
constexpr double kSampledVariance = 4;
// There, ln W is taken to be normal, which is wrong by about this share of its variance.
constexpr double kNormalError = 0.02;

auto counted_weights(std::span<const Batch> batches) {
  return batches | std::views::transform(&Batch::ln_weights) | std::views::join |
         std::views::filter([](double ln_weight) { return !std::isnan(ln_weight); });
}

}  // namespace

Summary::Summary(std::span<const Batch> batches) {
  for (const Batch& batch : batches) {
    uncoalesced += static_cast<double>(batch.uncoalesced);
    for (std::size_t stage = 0; stage < kStages; ++stage) {
      means[stage] += batch.means[stage] / static_cast<double>(batches.size());
      variances[stage] += batch.variances[stage] / static_cast<double>(batches.size());
    }
  }
  std::vector<double> alive;
  for (const double ln_weight : counted_weights(batches)) {
    ++runs;
    if (ln_weight > -kInfinity) alive.push_back(ln_weight);
  }
  arrived = static_cast<double>(alive.size());
  variance = error = kInfinity;
  if (alive.size() < 2) return;

  const Spread spread = spread_of(alive);
  const double ln_alive = std::log(arrived / runs);
  variance = spread.variance - ln_alive;
  if (spread.variance > kSampledVariance) {
    ln_mean = spread.mean + spread.variance / 2 + ln_alive;
    error = spread.variance * std::sqrt(1 / arrived + kNormalError * kNormalError);
    return;
  }
  double sum = 0;
  for (const double ln_weight : alive) sum += std::exp(ln_weight - spread.mean);
  ln_mean = spread.mean + std::log(sum / runs);
  error = std::sqrt((std::expm1(variance) + 1 / runs) / runs);
}

void Direction::add(std::span<const Batch> batches, const Summary& summary, double variance) {
  bitslice::Histogram draws;
  for (const double ln_weight : counted_weights(batches)) draws.add(ln_weight);
  evidence_.add(draws, 1 / std::min(std::expm1(variance), tuning::annealing::kLargestVariance));
  if (summary.error == kInfinity) return;
  const double information = 1 / (summary.error * summary.error);
  information_ += information;
  ln_estimate_ += (summary.ln_mean - ln_estimate_) * information / information_;
}

double Direction::gap() const {
  return information_ > 0 ? std::max(ln_estimate_ - ln_bound(), 1 / std::sqrt(information_)) : kInfinity;
}

}  // namespace lllcount::annealing
