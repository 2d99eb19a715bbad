// How many solutions: prepare -> solve -> conclude.
#include <algorithm>

#include "queries/count/conclusion.hpp"
#include "queries/count/roster.hpp"
#include "queries/count/solve.hpp"
#include "queries/queries.hpp"
#include "runtime/stopwatch.hpp"

namespace lllcount::queries {
namespace {

void find_neg_log(Prepared& prepared, const Options& options, Quantity quantity, TotalBounds& total) {
  const bool has_weight = !prepared.reconstruction().weight().is_zero();
  if (!has_weight || prepared.analyse({}, rules_for(options.method)) == Prepared::Finding::contradictory) {
    const bool never_fails = prepared.assumed().is_contradictory() && prepared.source().counts_failures;
    total.solutions = {0};
    return total.finish(never_fails ? NegLog{} : NegLog{kInfinity, kInfinity});
  }
  const Stopwatch stopwatch(total.effort.count_seconds);
  total.finished = prepared.reconstruction().forced();
  if (prepared.component_count() == 0) return total.finish(total.finished);
  Roster roster(prepared, options, true);
  solve(prepared.whole(), {options, quantity, roster.entries()}, total);
}

// By the bounds that hold even if a sampler has missed.
std::optional<bool> is_positive(const NegLog& certain, bool counts_failures, const TotalWeight& scale) {
  if (scale.is_zero() || (counts_failures ? certain.upper.is_zero() : certain.lower.is_infinite())) return false;
  if (counts_failures ? certain.lower.is_zero() : certain.upper.is_infinite()) return std::nullopt;
  return true;
}

// Without weights, a solution has a probability of one over the number of assignments.
void allow_one_solution(TotalBounds& total, const TotalWeight& weight) {
  const NegLog most = NegLog{0, weight.logarithm + weight.error}.widened(1);
  for (Bounds& part : total.open) {
    if (!part.certain().upper.is_infinite())
      part.prove({0, excess(most.upper, total.finished.lower) * (1 + 4 * kRoundoff)});
  }
}

void raise_to_one(Estimate& log10_count) {
  for (double* value : {&log10_count.lower, &log10_count.estimate, &log10_count.upper}) *value = std::max(*value, 0.0);
}

void set_exact_count(Result& result, const mpz_class& count) {
  const std::string& text = result.exact_count.emplace(count.get_str());
  // No rounding bears on a count that is given in full.
  result.status = Status::ok;
  result.reason.clear();
  result.estimate_is_proved = true;
  result.epsilon_reached = 0;
  if (count == 0 || text.size() > 300) return;
  Estimate& logarithm = result.log10_count;
  logarithm.estimate = std::clamp(std::log10(count.get_d()), logarithm.lower, logarithm.upper);
}

}  // namespace

Result count(Prepared& prepared, const Options& options) {
  const System& source = prepared.source();
  const Reconstruction& reconstruction = prepared.reconstruction();
  Result result;
  result.quantity = options.quantity.value_or(source.counts_failures ? Quantity::failure : Quantity::solutions);
  TotalBounds total;
  total.note_stop(until_stopped([&] { find_neg_log(prepared, options, result.quantity, total); }));
  if (!source.variables.weighted()) allow_one_solution(total, reconstruction.weight());

  const Conclusion conclusion = conclude(total, options, result.quantity, result);
  const TotalWeight& scale = reconstruction.scale();
  prepared.describe(result);
  result.ln_probability = conclusion.ln_probability();
  result.failure_probability = conclusion.failure();
  result.log10_failure_probability = to_log10(conclusion.ln_failure());
  result.log10_count =
      to_log10(source.counts_failures ? conclusion.ln_failure() : result.ln_probability, scale.logarithm, scale.error);
  result.count_is_positive = is_positive(conclusion.certain, source.counts_failures, scale);
  if (result.count_is_positive == true && !source.is_weighted()) raise_to_one(result.log10_count);
  // If memory runs out for the digits, the bounds still stand.
  if (total.is_exact() && reconstruction.is_integer()) {
    until_stopped(
        [&] { set_exact_count(result, reconstruction.count(std::move(total.solutions), prepared.runtime())); });
  }
  return result;
}

}  // namespace lllcount::queries
