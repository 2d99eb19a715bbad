#include "pipeline/tally.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>

namespace lllcount {
namespace {

constexpr double kLeastDouble = std::numeric_limits<double>::denorm_min();

// Outward by a few roundoffs and by `error`. Infinities stay.
double down(double value, double error = 0) {
  return std::isinf(value) ? value : value - std::abs(value) * 8 * kRoundoff - error;
}
double up(double value, double error = 0) { return 0 - down(-value, error); }

// The doubles around a Wide, which may be too small for one.
double down(Wide value) { return std::max(down(value.value(), kLeastDouble), 0.0); }
double up(Wide value) { return value.is_zero() ? 0 : up(value.value(), kLeastDouble); }

// The value whose relative distance from both ends is least: their harmonic mean, of P or of 1 - P.
Wide harmonic_mean(const Hazard& bounds, Quantity quantity) {
  if (quantity == Quantity::solutions) {
    if (bounds.upper.is_infinite()) return bounds.lower;  // No value is near zero; name the other end.
    const Wide width = bounds.width();
    return width < kLinearBelow ? bounds.lower + width * 0.5
                                : excess(bounds.upper, -std::log1p(std::expm1(-width.value()) / 2));
  }
  const Wide lower = failure_of(bounds.lower);
  const Wide upper = failure_of(bounds.upper);
  return lower.is_zero() ? bounds.upper * 0.5 : hazard_of(lower * upper * 2 / (lower + upper));
}

// The largest relative error of `estimate`, wherever in the bounds the truth is.
double relative_error(const Hazard& bounds, Wide estimate, Quantity quantity) {
  if (bounds.lower == bounds.upper) return 0;
  if (quantity == Quantity::solutions) {
    if (bounds.upper.is_infinite()) return 1;
    return std::max(std::expm1(excess(bounds.upper, estimate).value()),
                    -std::expm1(-excess(estimate, bounds.lower).value()));
  }
  if (bounds.lower.is_zero()) return 1;
  const Wide failure = failure_of(estimate);
  return std::max((failure / failure_of(bounds.lower)).value() - 1, 1 - (failure / failure_of(bounds.upper)).value());
}

Method method_behind(Guarantee guarantee) {
  switch (guarantee) {
    case Guarantee::exact:
      return Method::exact;
    case Guarantee::certified:
      return Method::deterministic;
    case Guarantee::probabilistic:
      return Method::randomized;
    case Guarantee::none:
      break;
  }
  return Method::automatic;
}

Status status_of(const Tally& tally, const Options& options, const Hazard& bounds, double error) {
  if (tally.guarantee == Guarantee::exact) return Status::ok;
  if (tally.refused) return Status::unknown;
  // Closed-form bounds may be narrow enough by luck, but a named method has answered only once it has run.
  const bool has_run = tally.finished || options.method == Method::automatic || options.method == Method::deterministic;
  if (has_run && tally.guarantee != Guarantee::none && error <= options.epsilon * (1 - 1e-9)) return Status::ok;
  return bounds.upper.is_infinite() ? Status::unknown : Status::partial;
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
  } catch (const std::bad_alloc&) {
    tally.reason = "memory ran out";
  }
}

Figures figures_of(const Problem& problem, const Figures& sizes, Runtime& runtime) {
  Figures figures{sizes.variables, sizes.constraints, problem.components.size()};
  for (const ComponentFacts& facts : problem.components) {
    if (facts.max_chance <= kTiny) continue;
    figures.max_violation = std::max(figures.max_violation, facts.max_chance);
    figures.load = std::max(figures.load, facts.load);
    figures.mass += facts.mass;
  }
  if (problem.asserted < problem.size()) {
    figures.max_violation = std::max(figures.max_violation, problem.chance(problem.asserted).value());
  }
  const auto degrees = runtime.map(Blocks(problem.size(), 1U << 16U), [&](const Block& block) {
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
  const Hazard bounds = tally.total();
  const auto clamped = [&](Wide value) { return std::max(std::min(value, bounds.upper), bounds.lower); };
  Wide estimate = clamped(harmonic_mean(bounds, quantity));
  if (tally.working.estimate) {
    // A method's own estimate is the better guess, but it is given up if only the mean has the accuracy asked for.
    const Wide own = clamped(*tally.working.estimate + (tally.settled.lower + tally.settled.upper) * 0.5);
    const auto suffices = [&](Wide value) {
      return relative_error(bounds, value, quantity) < options.epsilon * (1 - 1e-9);
    };
    if (tally.guarantee == Guarantee::none || suffices(own) ||
        (!suffices(estimate) && options.method >= Method::paper_randomized)) {
      estimate = own;
    }
  }
  const double error = relative_error(bounds, estimate, quantity);

  report.status = status_of(tally, options, bounds, error);
  report.guarantee = report.status == Status::unknown ? Guarantee::none : tally.guarantee;
  if (report.guarantee == Guarantee::certified && tally.was_sampled && tally.working.estimate) {
    report.guarantee = Guarantee::probabilistic;
  }
  report.method = options.method == Method::automatic ? method_behind(report.guarantee) : options.method;
  report.epsilon_reached = std::min(error + 8 * kRoundoff, 1.0);
  report.rests_on_stated_bounds = tally.rests_on_stated_bounds && tally.guarantee != Guarantee::exact;
  report.figures = tally.figures;
  report.effort = tally.effort;
  if (report.status != Status::ok) {
    report.reason =
        tally.reason.empty() ? "the bounds are wider than epsilon allows, and rounding keeps them so" : tally.reason;
  }
  return {bounds, estimate};
}

Estimate to_log10(const Estimate& logarithm, double offset, double offset_error) {
  const auto convert = [&](double value) { return (value + offset) / std::numbers::ln10; };
  return {convert(logarithm.estimate), down(convert(logarithm.lower), offset_error),
          up(convert(logarithm.upper), offset_error)};
}

}  // namespace lllcount
