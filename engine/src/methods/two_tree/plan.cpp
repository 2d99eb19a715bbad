#include "methods/two_tree/plan.hpp"

#include <cmath>
#include <numeric>

#include "methods/two_tree/sliced.hpp"
#include "methods/two_tree/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::two_tree;

constexpr double kMargin = 1 + 1e-6;  // For rounding.

// The probability of a root's violation at most; only a query's can reach 1.
double most_violation(const Local& local) { return local.probability * local.lll_weight; }

}  // namespace

bool SamplePlan::suits(const Problem& problem, const ComponentFacts& facts) {
  return facts.has_witness && bound_moments(facts.load, facts.max_probability, problem.max_lll_weight);
}

std::optional<SamplePlan> SamplePlan::make(const Problem& problem, const Target& target, Runtime& runtime) {
  ComponentFacts worst;
  for (const ComponentId component : target.component_ids(problem)) {
    const ComponentFacts& facts = problem.components[component];
    worst.load = std::max(worst.load, facts.load);
    worst.max_probability = std::max(worst.max_probability, facts.max_probability);
    worst.has_witness = worst.has_witness && facts.has_witness;
    worst.has_opaque = worst.has_opaque || facts.has_opaque;
  }
  const std::optional<Moments> moments = bound_moments(worst.load, worst.max_probability, problem.max_lll_weight);
  if (!worst.has_witness || !moments) return std::nullopt;

  SamplePlan plan(problem, target, worst, *moments);
  const auto spreads = runtime.map(Blocks(target.size()), [&](const Block& block) {
    ExtendedFloat spread;
    for (const ConstraintId root : target.roots(problem, block)) spread += plan.deviation(root, plan.variance(root));
    return spread;
  });
  plan.spread_ = std::accumulate(spreads.begin(), spreads.end(), ExtendedFloat());
  if (plan.spread_.is_infinite()) return std::nullopt;
  return plan;
}

double SamplePlan::variance(ConstraintId root) const {
  const Local& local = problem_->locals[root];
  // Without conditioning on the root, a sample is Y / p with probability at most p, and 0 otherwise.
  if (worst_.has_opaque) return moments_.second / local.probability;
  return moments_.variance(target_.limit(root) == root ? local.crowding_before : local.crowding);
}

// The standard deviation of one sample of 1 - r, relative to its mean.
ExtendedFloat SamplePlan::deviation(ConstraintId root, double variance) const {
  return problem_->probability(root) * std::sqrt(variance) / std::max(1 - most_violation(problem_->locals[root]), 0.0);
}

Allotment SamplePlan::allot(ConstraintId root, double total_samples) const {
  const Interval ratio = target_.ratio_bounds(*problem_, root);
  const double own_variance = variance(root);
  const double share = total_samples * (deviation(root, own_variance) / spread_).value();
  // Visiting a root has a fixed cost, so a small share is drawn as a batch now and then. Leaving roots out adds
  // batch * doubt to the variance of a sample, and the batch is as large as keeps that a quarter of the whole.
  const double doubt = ratio.width() * ratio.width() / 4;
  const double largest = std::min(static_cast<double>(kSlicedBatch), total_samples / kLeastVisits);
  const double batch = std::max(std::floor(std::min(own_variance / (4 * doubt), largest)), 1.0);
  if (share >= batch) return {1, std::ceil(share), ratio.middle()};
  return {std::min(share * (1 / batch + doubt / own_variance), 1.0), batch, ratio.middle()};
}

// By Chebyshev's inequality a relative error e has probability at most (exp(spread^2 / N) - 1) / e^2. It leaves the
// negative log probability in an interval of width ln((1 + e) / (1 - e)).
double SamplePlan::samples_for(ExtendedFloat width, double delta) const {
  const ExtendedFloat error = width < kLinearBelow ? width * 0.5 : std::min(std::tanh(width.value() / 2), 0.99);
  const double ratio = (spread_ / error).value();
  return ratio * ratio * (1 / delta + (error * error).value()) * kMargin * kMargin * kMargin * kMargin;
}

ExtendedFloat SamplePlan::error_after(double total_samples, double delta) const {
  const double exponent = (spread_ * spread_).value() / total_samples;
  const double growth = exponent < kLinearBelow ? 1 : std::expm1(exponent) / exponent;
  return spread_ * (std::sqrt(growth / (total_samples * delta)) * kMargin);
}

double SamplePlan::cost(double total_samples, Runtime& runtime) const {
  const bool is_local = !problem_->is_scattered && !problem_->degree_is_bound;
  const double cold = problem_->is_scattered ? 3 : 1;
  const auto costs = runtime.map(Blocks(target_.size()), [&](const Block& block) {
    double steps = 0;
    for (const ConstraintId root : target_.roots(*problem_, block)) {
      const Allotment allotment = allot(root, total_samples);
      const Local& local = problem_->locals[root];
      // Only the constraints below the limit are read: half of a local neighbourhood, or that share of a random one.
      const ConstraintId limit = target_.limit(root);
      const double part = is_local ? 0.5 : (limit + 1.0) / static_cast<double>(problem_->size());
      const double neighbours = part * problem_->degrees[root] * local.width;
      const double visit = cold * (20 + part * local.visits + neighbours);
      const double ball = cold * std::min<double>(problem_->system().starts[limit], part * local.visits * local.width);
      const double test = problem_->facts_of(root).has_few_violations ? neighbours / 128 : 4 * local.width + neighbours;
      const double sample = worst_.has_opaque ? 4.0 * local.width : test + 2 * worst_.load * (visit + ball / 4);
      const double listing = ball * std::min(1.0, 6 * worst_.load * allotment.samples);
      steps += 16 + 3 * allotment.visit * (visit + listing + allotment.samples * sample);
    }
    return steps;
  });
  return std::accumulate(costs.begin(), costs.end(), 0.0);
}

}  // namespace lllcount
