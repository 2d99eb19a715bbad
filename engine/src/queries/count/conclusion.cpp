#include "queries/count/conclusion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "schedule/explain.hpp"

namespace lllcount {
namespace {

constexpr double kLeastDouble = std::numeric_limits<double>::denorm_min();

// Outward by a few roundoffs and by `error`. Infinities stay.
double down(double value, double error = 0) {
  return std::isinf(value) ? value : value - std::abs(value) * 8 * kRoundoff - error;
}
double up(double value, double error = 0) { return 0 - down(-value, error); }

// The doubles around an ExtendedFloat, which may be too small for one.
double down(ExtendedFloat value) { return std::max(down(value.value(), kLeastDouble), 0.0); }
double up(ExtendedFloat value) { return value.is_zero() ? 0 : up(value.value(), kLeastDouble); }

// The value whose relative distance from both ends is least: their harmonic mean, of P or of 1 - P.
ExtendedFloat harmonic_mean(const NegLog& bounds, Quantity quantity) {
  if (quantity == Quantity::solutions) {
    if (bounds.upper.is_infinite()) return bounds.lower;  // No value is near zero; name the other end.
    const ExtendedFloat width = bounds.width();
    return width < kLinearBelow ? bounds.lower + width * 0.5
                                : excess(bounds.upper, -std::log1p(std::expm1(-width.value()) / 2));
  }
  const ExtendedFloat lower = failure_of(bounds.lower);
  const ExtendedFloat upper = failure_of(bounds.upper);
  return lower.is_zero() ? bounds.upper * 0.5 : neg_log_of(lower * upper * 2 / (lower + upper));
}

// The largest relative error of `estimate`, wherever in the bounds the truth is.
double relative_error(const NegLog& bounds, ExtendedFloat estimate, Quantity quantity) {
  if (bounds.lower == bounds.upper) return 0;
  if (quantity == Quantity::solutions) {
    if (bounds.upper.is_infinite()) return 1;
    return std::max(std::expm1(excess(bounds.upper, estimate).value()),
                    -std::expm1(-excess(estimate, bounds.lower).value()));
  }
  if (bounds.lower.is_zero()) return 1;
  const ExtendedFloat failure = failure_of(estimate);
  return std::max((failure / failure_of(bounds.lower)).value() - 1, 1 - (failure / failure_of(bounds.upper)).value());
}

// The sum of the parts' guesses. A part that no method has a guess for takes the middle of its bounds, or if there is
// none what it would be without dependence.
ExtendedFloat best_guess(const Tally& tally) {
  ExtendedFloat guess = (tally.settled.lower + tally.settled.upper) * 0.5;
  for (const Bounds& part : tally.open) {
    const NegLog& bounds = part.bounds();
    guess +=
        part.guess().value_or(bounds.upper.is_infinite() ? std::max<ExtendedFloat>(bounds.lower, tally.figures.mass)
                                                         : (bounds.lower + bounds.upper) * 0.5);
  }
  return guess;
}

bool suffices(const NegLog& bounds, ExtendedFloat estimate, const Options& options, Quantity quantity) {
  return relative_error(bounds, estimate, quantity) <= options.epsilon * (1 - 1e-9);
}

// A method's own guess is the better one, but it is given up if only the harmonic mean has the accuracy asked for.
Conclusion settle_on(const NegLog& bounds, const Tally& tally, const Options& options, Quantity quantity) {
  const auto clamped = [&](ExtendedFloat value) { return std::max(std::min(value, bounds.upper), bounds.lower); };
  const ExtendedFloat guess = clamped(best_guess(tally));
  const ExtendedFloat mean = clamped(harmonic_mean(bounds, quantity));
  const bool has_own = std::ranges::any_of(tally.open, [](const Bounds& part) { return part.guess().has_value(); });
  const bool keeps_guess = tally.is_unproved || !suffices(bounds, mean, options, quantity) ||
                           (has_own && suffices(bounds, guess, options, quantity));
  return {bounds, tally.certain(), keeps_guess ? guess : mean};
}

Status status_of(const Tally& tally, const Options& options, const Conclusion& conclusion, Quantity quantity) {
  if (tally.is_exact()) {
    return suffices(conclusion.bounds, conclusion.estimate, options, quantity) ? Status::ok : Status::partial;
  }
  if (tally.refused) return Status::unknown;
  if (tally.has_answered(options.method) && !tally.is_unproved &&
      suffices(conclusion.bounds, conclusion.estimate, options, quantity)) {
    return Status::ok;
  }
  return conclusion.bounds.upper.is_infinite() ? Status::unknown : Status::partial;
}

// Bounds that a sampler has narrowed are probabilistic, whatever the status.
Guarantee guarantee_of(const Tally& tally, const Conclusion& conclusion, Status status, bool uses_samples) {
  if (tally.is_exact()) return Guarantee::exact;
  const bool is_certain =
      conclusion.bounds.lower == conclusion.certain.lower && conclusion.bounds.upper == conclusion.certain.upper;
  if (is_certain && (status == Status::unknown || tally.is_unproved)) return Guarantee::none;
  return uses_samples ? Guarantee::probabilistic : Guarantee::certified;
}

Method method_behind(const Tally& tally, Guarantee guarantee) {
  if (guarantee == Guarantee::exact) return Method::exact;
  if (guarantee == Guarantee::certified) return Method::deterministic;
  return guarantee == Guarantee::probabilistic ? *tally.sampler() : Method::automatic;
}

std::string shortfall_of(const Tally& tally) {
  if (tally.has_missed()) return explain::sampler_missed();
  return tally.reason.empty() ? explain::rounding() : tally.reason;
}

}  // namespace

void validate(const Options& options) {
  if (!(options.epsilon > 0 && options.epsilon < 1)) {
    throw InvalidArgument(fmt::format("epsilon must be above 0 and below 1, not {}", options.epsilon));
  }
  if (!(options.delta >= 1e-300 && options.delta < 1)) {
    throw InvalidArgument(fmt::format("delta must be at least 1e-300 and below 1, not {}", options.delta));
  }
  if (options.paper_samples == 0U) throw InvalidArgument("the number of samples must be at least 1");
}

void run_guarded(Tally& tally, const std::function<void()>& work) {
  try {
    work();
  } catch (const Interrupted& stop) {
    tally.reason = stop.what();
    if (!tally.caveat().empty()) tally.reason += "; " + tally.caveat();
  } catch (const std::bad_alloc&) {
    tally.reason = "memory ran out";
  }
}

Figures figures_of(const Problem& problem, const Figures& sizes, Runtime& runtime) {
  Figures figures{sizes.variables, sizes.constraints, problem.components.size()};
  const auto add = [](ComponentFacts& sum, const ComponentFacts& facts) {
    if (facts.max_probability <= kTiny) return;
    sum.max_probability = std::max(sum.max_probability, facts.max_probability);
    sum.load = std::max(sum.load, facts.load);
    sum.mass += facts.mass;
  };
  const auto sum_of = [&](const Block& block) {
    ComponentFacts sum;
    for (const ComponentId component : block.ids()) add(sum, problem.components[component]);
    return sum;
  };
  ComponentFacts all;
  for (const ComponentFacts& part : runtime.map(Blocks(problem.components.size()), sum_of)) add(all, part);
  figures.max_violation = all.max_probability;
  figures.load = all.load;
  figures.mass = all.mass;
  if (problem.asserted < problem.size()) {
    figures.max_violation = std::max(figures.max_violation, problem.probability(problem.asserted).value());
  }
  const auto degrees = runtime.map(Blocks(problem.size(), 1U << 14U), [&](const Block& block) {
    return *std::max_element(&problem.degrees[block.first], problem.degrees.data() + block.last);
  });
  for (const std::size_t degree : degrees) figures.max_degree = std::max(figures.max_degree, degree);
  figures.condition =
      4 * std::numbers::e * figures.max_violation * std::pow(static_cast<double>(figures.max_degree) + 1, 2);
  figures.degree_is_bound = problem.degree_is_bound;
  figures.load_is_bound = problem.load_is_bound;
  return figures;
}

Estimate Conclusion::ln_probability() const {
  return {0 - estimate.value(), 0 - up(bounds.upper), 0 - down(bounds.lower)};
}

Estimate Conclusion::failure() const {
  const double lower = bounds.lower.is_infinite() ? 1 : down(failure_of(bounds.lower));
  return {failure_of(estimate).value(), lower, std::min(up(failure_of(bounds.upper)), 1.0)};
}

Estimate Conclusion::ln_failure() const {
  const double error = 8 * kRoundoff;
  const double lower = bounds.lower.is_infinite() ? 0 : down(failure_of(bounds.lower).ln(), error);
  return {failure_of(estimate).ln(), lower, std::min(up(failure_of(bounds.upper).ln(), error), 0.0)};
}

Conclusion conclude(const Tally& tally, const Options& options, Quantity quantity, Report& report) {
  // Under `auto`, samples are set aside if the bounds that always hold are narrow enough by themselves.
  Conclusion conclusion = settle_on(tally.certain(), tally, options, quantity);
  const bool uses_samples = tally.sampler() && (options.method != Method::automatic ||
                                                !suffices(conclusion.bounds, conclusion.estimate, options, quantity));
  if (uses_samples) conclusion = settle_on(tally.bounds(), tally, options, quantity);

  report.status = status_of(tally, options, conclusion, quantity);
  report.guarantee = guarantee_of(tally, conclusion, report.status, uses_samples);
  report.method = options.method == Method::automatic ? method_behind(tally, report.guarantee) : options.method;
  report.estimate_is_proved = report.status == Status::ok;
  report.epsilon_reached =
      std::min(relative_error(conclusion.bounds, conclusion.estimate, quantity) + 8 * kRoundoff, 1.0);
  report.rests_on_stated_bounds = tally.rests_on_stated_bounds && !tally.is_exact();
  report.figures = tally.figures;
  report.effort = tally.effort;
  if (report.status != Status::ok) report.reason = shortfall_of(tally);
  return conclusion;
}

Estimate to_log10(const Estimate& logarithm, double offset, double offset_error) {
  const auto convert = [&](double value) { return (value + offset) / std::numbers::ln10; };
  return {convert(logarithm.estimate), down(convert(logarithm.lower), offset_error),
          up(convert(logarithm.upper), offset_error)};
}

}  // namespace lllcount
