#include "methods/annealing/planner.hpp"

#include <cmath>
#include <numeric>

#include "bitslice/annealing/tuning.hpp"

namespace lllcount::annealing {
namespace {

using namespace tuning::annealing;

// In steps: a constraint's coin and count, a literal of the clause chain, and what any sweep does for its 512 weights.
constexpr double kCoinCost = 2.5;
constexpr double kLiteralCost = 0.7;
constexpr double kSweepOverhead = 150;
constexpr double kBatchOverhead = 3e4;
// A stage that shows less than this share of the mean root of the friction may only have been lucky.
constexpr double kLeastShare = 0.1;

}  // namespace

RunPlanner::RunPlanner(const bitslice::Costs& costs, std::size_t constraints) : mass_(costs.mass) {
  const double common = kSweepOverhead + kCoinCost * static_cast<double>(constraints) + costs.draws;
  const double general = costs.tests + costs.retests + costs.literals;
  sweep_cost_ = common + (costs.only_clauses ? kLiteralCost * costs.literals : general);
  coupling_sweep_cost_ = common + 2 * general;
  root_frictions_.fill(std::sqrt(kFriction * std::max(mass_, kTiny)) / kStages);
  for (std::size_t stage = 0; stage < kStages; ++stage) drops_[stage] = mass_ * (floor_of(stage + 1) - floor_of(stage));
}

double RunPlanner::root_friction_from(std::size_t stage) const {
  return std::accumulate(root_frictions_.begin() + static_cast<std::ptrdiff_t>(stage), root_frictions_.end(), 0.0);
}

double RunPlanner::excess_at(std::size_t stage) const {
  return std::accumulate(drops_.begin(), drops_.begin() + static_cast<std::ptrdiff_t>(stage), 0.0);
}

Leg RunPlanner::plan(double gap, double present, double delta, const Start* start) const {
  if (present <= gap) return {};
  const double wanted = kOvershoot * bitslice::ConfidenceSequence::information_for(gap, delta);
  const double have = bitslice::ConfidenceSequence::information_for(present, delta);
  const double missing = std::max(wanted - have, kLeastRound * have);
  const double kept = start != nullptr && start->rejects ? start->share_kept(excess_at(start->stage)) : 1;
  const double runs = bitslice::kLanes * kept;

  // As many batches as it takes at the favourite variance, and then the variance at which that many suffice. With a
  // wide gap the best weights of one batch decide, and they lie half the variance from the mean.
  Leg leg;
  leg.batches = std::ceil(missing * std::max(std::expm1(kVariance), gap / 2) / runs);
  double variance = std::log1p(leg.batches * runs / missing);
  if (gap > 1) variance = std::max(variance, 2 * (gap + std::sqrt(gap)));

  const double whole = root_friction_from(0);
  const double part = start != nullptr ? root_friction_from(start->first_stage()) / whole : 1;
  const double coupling =
      start != nullptr ? static_cast<double>(start->sweeps * start->attempts) * coupling_sweep_cost_ : 0;
  // Runs are at least as long as their starts take, and then fewer will do.
  leg.steps =
      std::clamp(whole * whole * part / variance, std::max(kFewestSteps, coupling / sweep_cost_ / 4), kMostSteps);
  if (gap <= 1)
    leg.batches = std::ceil(missing * std::max(std::expm1(whole * whole * part / leg.steps), gap / 2) / runs - 1e-6);
  leg.batches = std::max(leg.batches, 1.0);
  leg.cost = leg.batches * (kBatchOverhead + coupling + leg.steps * part * sweep_cost_);
  return leg;
}

// The reverse direction never reaches what its first temperature violates, which is a share of about mass * temperature
// of its mean.
Schedule RunPlanner::schedule(const Leg& leg, double gap) const {
  return {leg.steps, root_frictions_, std::min(gap, 1.0) / (32 * std::max(mass_, 1.0))};
}

double RunPlanner::variance(const Schedule& schedule, std::size_t stage) const {
  double variance = 0;
  for (; stage < kStages; ++stage) {
    variance += root_frictions_[stage] * root_frictions_[stage] / static_cast<double>(schedule.steps_in(stage));
  }
  return variance;
}

void RunPlanner::learn(const Schedule& schedule, const Summary& summary, bool went_forward) {
  ByStage roots;
  for (std::size_t stage = 0; stage < kStages; ++stage) {
    roots[stage] = std::sqrt(summary.variances[stage] * static_cast<double>(schedule.steps_in(stage)));
    if (went_forward)
      drops_[stage] = std::max(-summary.means[stage] - summary.variances[stage] / 2, -summary.means[stage] / 2);
  }
  const double expected = variance(schedule, 0);
  const double least = kLeastShare * std::accumulate(roots.begin(), roots.end(), 0.0) / kStages;
  for (std::size_t stage = 0; stage < kStages; ++stage)
    root_frictions_[stage] = std::max({roots[stage], least, 1e-100});
  // The stages are not independent, so their variances need not add up to the whole. Where no run arrived, the next
  // ones are much longer.
  const double seen =
      summary.variance < kInfinity ? summary.variance : 4 * std::max({expected, variance(schedule, 0), 4.0});
  const double scale = std::sqrt(std::max(seen, expected / 4) / variance(schedule, 0));
  for (double& root : root_frictions_) root *= scale;
}

}  // namespace lllcount::annealing
