// simplify -> analyse -> solve -> conclude, for the whole instance.

#include <cmath>

#include "digits/decimal.hpp"
#include "model/multiplier.hpp"
#include "preprocess/assumed.hpp"
#include "queries/count/pipeline.hpp"
#include "queries/count/prepared.hpp"
#include "queries/count/solve.hpp"
#include "runtime/callbacks.hpp"
#include "runtime/stopwatch.hpp"

namespace lllcount {
namespace {

// A longer count would fill more than five megabytes.
constexpr double kLongestCountInBits = 0x1p24;

// Works on the tally, and returns factors of the number of solutions if it is wanted and found.
std::optional<Factors> find_neg_log(const System& system, const Options& options, Quantity quantity, bool in_integers,
                                    std::atomic<std::uint64_t>& oracle_calls, Tally& tally, Runtime& runtime) {
  Prepared prepared(system, {}, rules_for(options.method), oracle_calls, tally, runtime);
  const Stopwatch stopwatch(tally.effort.count_seconds);
  if (!prepared.is_analysed()) {
    tally.settle_exactly({kInfinity, kInfinity});
    return Factors{0};
  }
  const Problem& problem = prepared.problem;
  ComponentCounter counter(*prepared.system, problem, in_integers, runtime);
  tally.settled = prepared.forced;
  if (problem.size() == 0) {
    tally.settle_exactly(tally.settled);
  } else {
    solve(prepared.job(options, quantity, counter, true), {0, problem.asserted, 0, {}}, tally, runtime);
  }
  if (!in_integers || !tally.is_exact()) return std::nullopt;
  return std::move(counter).solutions();
}

// What turns a probability into a count.
TotalWeight multiplied(const TotalWeight& weight, const Multiplier* multiplier) {
  if (multiplier == nullptr) return weight;
  const double logarithm = weight.logarithm + multiplier->logarithm();
  if (logarithm == -kInfinity) return {logarithm, 0};
  return {logarithm, weight.error + multiplier->logarithm_error() + std::abs(logarithm) * kRoundoff};
}

// By the bounds that hold even if a sampler has missed.
std::optional<bool> is_positive(const NegLog& certain, bool counts_failures, const TotalWeight& scale) {
  if (scale.is_zero() || (counts_failures ? certain.upper.is_zero() : certain.lower.is_infinite())) return false;
  if (counts_failures ? certain.lower.is_zero() : certain.upper.is_infinite()) return std::nullopt;
  return true;
}

// Without weights, a solution has a probability of one over the number of assignments.
void allow_one_solution(Tally& tally, const TotalWeight& weight) {
  const NegLog most = NegLog{0, weight.logarithm + weight.error}.widened(1);
  for (Bounds& part : tally.open) {
    if (!part.certain().upper.is_infinite())
      part.prove({0, excess(most.upper, tally.settled.lower) * (1 + 4 * kRoundoff)});
  }
}

void raise_to_one(Estimate& log10_count) {
  for (double* value : {&log10_count.lower, &log10_count.estimate, &log10_count.upper}) *value = std::max(*value, 0.0);
}

void set_exact_count(Result& result, const System& system, const Variables& variables, Factors solutions,
                     Runtime& runtime) {
  const auto multiply_out = [&](Factors factors) {
    if (system.multiplier && !digits::has_zero(factors)) factors.push_back(system.multiplier->whole());
    return digits::product(factors, runtime);
  };
  digits::Decimal count = multiply_out(std::move(solutions));
  if (system.counts_failures) {
    count =
        digits::difference(multiply_out(count_assignments(variables, variables.distribution_usage())), count, runtime);
  }
  const std::string& text = result.exact_count.emplace(digits::text_of(count, runtime));
  // No rounding bears on a count that is given in full.
  result.status = Status::ok;
  result.reason.clear();
  result.estimate_is_proved = true;
  result.epsilon_reached = 0;
  if (count.empty() || text.size() > 300) return;
  Estimate& logarithm = result.log10_count;
  logarithm.estimate = std::clamp(std::log10(mpz_class(text).get_d()), logarithm.lower, logarithm.upper);
}

}  // namespace

Result count(const Instance& instance, const Options& options, Runtime& runtime) {
  validate(options);
  const System& system = InstanceAccess::system(instance);
  Assumed assumed(system, options.assumptions, runtime);
  Result result;
  result.quantity = options.quantity.value_or(system.counts_failures ? Quantity::failure : Quantity::solutions);
  result.threads = runtime.threads();

  Tally tally;
  tally.figures = {system.variables.size(), system.size()};
  const TotalWeight weight = total_weight(assumed.variables(), runtime);
  const TotalWeight scale =
      assumed.is_weightless() ? TotalWeight{-kInfinity, 0} : multiplied(weight, system.multiplier.get());
  const bool in_integers =
      !instance.weighted() && std::max(weight.logarithm, scale.logarithm) <= kLongestCountInBits * std::numbers::ln2;
  std::atomic<std::uint64_t> oracle_calls = 0;
  std::optional<Factors> solutions;
  const auto work = [&] {
    if (weight.is_zero()) {
      solutions = Factors{0};
      const bool never_fails = assumed.is_contradictory() && system.counts_failures;
      return tally.settle_exactly(never_fails ? NegLog{} : NegLog{kInfinity, kInfinity});
    }
    solutions = find_neg_log(assumed.system(), options, result.quantity, in_integers, oracle_calls, tally, runtime);
  };
  unwrapping_callbacks([&] { run_guarded(tally, work); });
  tally.effort.oracle_calls = oracle_calls;
  if (!system.variables.weighted()) allow_one_solution(tally, weight);

  const Conclusion conclusion = conclude(tally, options, result.quantity, result);
  result.ln_probability = conclusion.ln_probability();
  result.failure_probability = conclusion.failure();
  result.log10_failure_probability = to_log10(conclusion.ln_failure());
  result.log10_count =
      to_log10(system.counts_failures ? conclusion.ln_failure() : result.ln_probability, scale.logarithm, scale.error);
  result.count_is_positive = is_positive(conclusion.certain, system.counts_failures, scale);
  if (result.count_is_positive == true && !instance.weighted()) raise_to_one(result.log10_count);
  // If memory runs out for the digits, the bounds still stand.
  if (solutions && in_integers) {
    run_guarded(tally, [&] { set_exact_count(result, system, assumed.variables(), std::move(*solutions), runtime); });
  }
  return result;
}

Result count(const Instance& instance, const Options& options) {
  Runtime runtime(options.resources);
  return count(instance, options, runtime);
}

}  // namespace lllcount
