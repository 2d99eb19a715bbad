#include "queries/count/conclusion.hpp"

#include <algorithm>
#include <cmath>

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
ExtendedFloat best_guess(const TotalBounds& total) {
  ExtendedFloat guess = (total.finished.lower + total.finished.upper) * 0.5;
  for (const Bounds& part : total.open) {
    const NegLog& bounds = part.bounds();
    guess += part.guess().value_or(bounds.upper.is_infinite() ? std::max<ExtendedFloat>(bounds.lower, total.mass)
                                                              : (bounds.lower + bounds.upper) * 0.5);
  }
  return guess;
}

bool suffices(const NegLog& bounds, ExtendedFloat estimate, const Options& options, Quantity quantity) {
  return relative_error(bounds, estimate, quantity) <= options.epsilon * (1 - 1e-9);
}

// A method's own guess is the better one, but it is given up if only the harmonic mean has the accuracy asked for.
Conclusion conclude_on(const NegLog& bounds, const TotalBounds& total, const Options& options, Quantity quantity) {
  const auto clamped = [&](ExtendedFloat value) { return std::max(std::min(value, bounds.upper), bounds.lower); };
  const ExtendedFloat guess = clamped(best_guess(total));
  const ExtendedFloat mean = clamped(harmonic_mean(bounds, quantity));
  const bool has_own = std::ranges::any_of(total.open, [](const Bounds& part) { return part.guess().has_value(); });
  const bool keeps_guess = total.is_unproved || !suffices(bounds, mean, options, quantity) ||
                           (has_own && suffices(bounds, guess, options, quantity));
  return {bounds, total.certain(), keeps_guess ? guess : mean};
}

Status status_of(const TotalBounds& total, const Options& options, const Conclusion& conclusion, Quantity quantity) {
  if (total.is_exact()) {
    return suffices(conclusion.bounds, conclusion.estimate, options, quantity) ? Status::ok : Status::partial;
  }
  if (total.refused) return Status::unknown;
  if (total.has_answered(options.method) && !total.is_unproved &&
      suffices(conclusion.bounds, conclusion.estimate, options, quantity)) {
    return Status::ok;
  }
  return conclusion.bounds.upper.is_infinite() ? Status::unknown : Status::partial;
}

// Bounds that a sampler has narrowed are probabilistic, whatever the status.
Guarantee guarantee_of(const TotalBounds& total, const Conclusion& conclusion, Status status, bool uses_samples) {
  if (total.is_exact()) return Guarantee::exact;
  const bool is_certain =
      conclusion.bounds.lower == conclusion.certain.lower && conclusion.bounds.upper == conclusion.certain.upper;
  if (is_certain && (status == Status::unknown || total.is_unproved)) return Guarantee::none;
  return uses_samples ? Guarantee::probabilistic : Guarantee::certified;
}

Method method_behind(const TotalBounds& total, Guarantee guarantee) {
  if (guarantee == Guarantee::exact) return Method::exact;
  if (guarantee == Guarantee::certified) return Method::deterministic;
  return guarantee == Guarantee::probabilistic ? *total.sampler() : Method::automatic;
}

std::string shortfall_of(const TotalBounds& total) {
  if (total.has_missed()) return explain::sampler_missed();
  return total.reason.empty() ? explain::rounding() : total.reason;
}

}  // namespace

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

Conclusion conclude(const TotalBounds& total, const Options& options, Quantity quantity, Report& report) {
  // Under `auto`, samples are set aside if the bounds that always hold are narrow enough by themselves.
  Conclusion conclusion = conclude_on(total.certain(), total, options, quantity);
  const bool uses_samples = total.sampler() && (options.method != Method::automatic ||
                                                !suffices(conclusion.bounds, conclusion.estimate, options, quantity));
  if (uses_samples) conclusion = conclude_on(total.bounds(), total, options, quantity);

  report.status = status_of(total, options, conclusion, quantity);
  report.guarantee = guarantee_of(total, conclusion, report.status, uses_samples);
  report.method = options.method == Method::automatic ? method_behind(total, report.guarantee) : options.method;
  report.estimate_is_proved = report.status == Status::ok;
  report.epsilon_reached =
      std::min(relative_error(conclusion.bounds, conclusion.estimate, quantity) + 8 * kRoundoff, 1.0);
  report.rests_on_stated_bounds = total.rests_on_stated_bounds && !total.is_exact();

  report.effort = total.effort;
  if (report.status != Status::ok) report.reason = shortfall_of(total);
  if (report.status == Status::ok && total.has_missed()) report.note = explain::sampler_missed();
  return conclusion;
}

Estimate to_log10(const Estimate& logarithm, double offset, double offset_error) {
  const auto convert = [&](double value) { return (value + offset) / std::numbers::ln10; };
  return {convert(logarithm.estimate), down(convert(logarithm.lower), offset_error),
          up(convert(logarithm.upper), offset_error)};
}

}  // namespace lllcount
