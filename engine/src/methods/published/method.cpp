#include "methods/published/method.hpp"

#include <cmath>

#include "base/signed_neg_log.hpp"
#include "lll/paper/paper.hpp"

#include "schedule/explain.hpp"

namespace lllcount {
namespace {

// The analysis assumes D >= 1, and this p bounds every probability, rounding included.
double degree_of(const Figures& figures) { return static_cast<double>(std::max<std::size_t>(figures.max_degree, 1)); }
double probability_of(const Figures& figures) { return std::max(figures.max_violation, kTiny) * (1 + 1e-7); }

// Outside the condition a method runs only on a parameter of the user's, and proves nothing.
bool may_run(bool is_overridden, const Figures& figures, TotalBounds& total) {
  if (meets_published_condition(figures)) return true;
  total.reason = explain::failed_condition(figures);
  total.refused = !is_overridden;
  return is_overridden;
}

void finish(const SignedNegLog& neg_log, const NegLog& bounds, Method method, const Figures& figures,
            TotalBounds& total) {
  Bounds& known = total.open.front();
  total.has_run = true;
  total.is_unproved = true;
  known.suggest({neg_log.is_negative() ? ExtendedFloat() : neg_log.magnitude(), bounds.width()}, method);
  if (!meets_published_condition(figures)) {
    total.reason = "the estimate is unproved: " + total.reason;
  } else if (bounds.upper.is_infinite() || bounds.lower > bounds.upper) {
    total.reason = "the estimate is unproved: with so few samples the published analysis bounds nothing";
  } else {
    total.is_unproved = false;
    total.reason = "with this parameter the published analysis does not prove epsilon";
    if (method == Method::paper_randomized) return known.infer(bounds, method);
    known.prove(bounds);
  }
}

template <class Record>
const Record& completed(const std::optional<Record>& record, const Runtime& runtime) {
  if (!record) runtime.throw_stopped();
  return *record;
}

}  // namespace

bool meets_published_condition(const Figures& figures) {
  return 4 * std::numbers::e * probability_of(figures) * std::pow(degree_of(figures) + 1, 2) <= 1;
}

double published_samples(const Figures& figures, std::size_t marginals, const Options& options, ExtendedFloat width) {
  const auto count = static_cast<double>(marginals);
  const double scale = 4 * std::numbers::e * std::pow(degree_of(figures) * options.epsilon, 2);
  const double as_published = 1280 * std::max(1.0, count / scale);
  const double error = std::tanh(width.value() / 2);
  const double for_delta =
      80 * probability_of(figures) * count / std::log1p(options.delta * error * error) * (1 + 1e-6);
  return std::ceil(std::min(std::max(as_published, for_delta), 1e18));
}

void run_published_randomized(const Prepared& prepared, const Target& target, const Goal& goal, const Options& options,
                              TotalBounds& total) {
  const Problem& problem = prepared.problem();
  const Figures& figures = prepared.figures();
  Runtime& runtime = prepared.runtime();
  if (!may_run(options.paper_samples.has_value(), figures, total)) return;
  const ExtendedFloat width = goal.allowed_width(total.open.front().bounds().lower);
  const std::uint64_t samples = options.paper_samples.value_or(
      static_cast<std::uint64_t>(published_samples(figures, target.size(), options, width)));
  if (!options.paper_samples && samples >= std::uint64_t{1} << 56U) {
    total.refused = true;
    total.reason = explain::sampling_out_of_reach();
    return;
  }

  // A task is a block of marginals, or for a lone marginal a piece of its samples.
  const paper::Formula formula{problem.system(), problem.occurrences(), runtime};
  const std::uint64_t pieces = target.size() == 1 ? std::min<std::uint64_t>(samples, 256) : 1;
  const Blocks blocks(target.size(), target.size() / 4096);
  struct Part {
    SignedNegLog neg_log;
    double mean = 0;
  };
  const auto parts = runtime.share("sampling", blocks.count() * pieces, [&](std::size_t task) {
    Part part;
    const std::uint64_t piece = task % pieces;
    for (const ConstraintId root : target.roots(problem, blocks[task / pieces])) {
      Stream stream(options.seed, 0, root, piece);
      double sum = 0;
      for (std::uint64_t sample = 0; sample < samples / pieces + (piece < samples % pieces ? 1 : 0); ++sample) {
        if (sample % 1024 == 0) runtime.check_stop();
        sum += paper::random_marginal(formula, root, target.limit(root), stream);
      }
      part.mean = sum / static_cast<double>(samples);
      part.neg_log.add_factor(1, part.mean);
    }
    return part;
  });
  SignedNegLog neg_log;
  double mean = 0;
  for (const auto& part : parts) {
    mean += completed(part, runtime).mean;
    if (pieces == 1) neg_log += completed(part, runtime).neg_log;
  }
  if (pieces > 1) neg_log.add_factor(1, mean);
  total.effort.samples += samples * target.size();

  // The relative variance of the product is at most exp(80 p m / s) - 1.
  const double exponent =
      80 * probability_of(figures) * static_cast<double>(target.size()) / static_cast<double>(samples);
  const double error = std::sqrt(std::expm1(exponent) / options.delta);
  const NegLog bounds = error < 1 ? neg_log.bounds_within(error).widened(4096) : NegLog::unknown();
  finish(neg_log, bounds, Method::paper_randomized, figures, total);
}

void run_published_deterministic(const Prepared& prepared, const Target& target, const Goal& goal,
                                 const Options& options, TotalBounds& total) {
  const Problem& problem = prepared.problem();
  const Figures& figures = prepared.figures();
  Runtime& runtime = prepared.runtime();
  if (!may_run(options.paper_budget.has_value(), figures, total)) return;
  // Published for a relative error in P. One in 1 - P may be a smaller absolute error, which then takes its place.
  const double accuracy =
      std::clamp(goal.allowed_width(total.open.front().bounds().lower).value(), 1e-300, options.epsilon);
  const double as_published = std::log(40 * static_cast<double>(target.size()) / accuracy) / std::log(1.1);
  const unsigned budget = options.paper_budget.value_or(static_cast<unsigned>(std::ceil(std::min(as_published, 1e4))));

  const paper::Formula formula{problem.system(), problem.occurrences(), runtime};
  const Blocks blocks(target.size(), target.size() / 4096);
  const double ceiling = 1.2 * probability_of(figures);
  struct Part {
    SignedNegLog neg_log;
    NegLog bounds;
  };
  const auto parts = runtime.share("expanding", blocks.count(), [&](std::size_t task) {
    Part part;
    for (const ConstraintId root : target.roots(problem, blocks[task])) {
      const auto [value, rounding] = paper::truncated_marginal(formula, root, target.limit(root), budget);
      const double error = (4 * std::pow(0.9, budget) + rounding + 4 * kRoundoff * std::abs(value)) * (1 + 1e-9);
      part.neg_log.add_factor(1, std::isfinite(value) ? value : 0);
      part.bounds +=
          NegLog{neg_log_of(std::fmax(value - error, 0)), neg_log_of(std::fmax(std::fmin(value + error, ceiling), 0))}
              .widened(2);
    }
    return part;
  });
  SignedNegLog neg_log;
  NegLog bounds;
  for (const auto& part : parts) {
    neg_log += completed(part, runtime).neg_log;
    bounds += completed(part, runtime).bounds;
  }
  finish(neg_log, bounds, Method::paper_deterministic, figures, total);
}

}  // namespace lllcount
