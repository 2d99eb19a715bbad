// simplify -> analyse -> solve -> conclude, for the whole instance.

#include <cmath>

#include "model/multiplier.hpp"
#include "pipeline/pipeline.hpp"
#include "pipeline/prepared.hpp"
#include "pipeline/stopwatch.hpp"
#include "runtime/callbacks.hpp"

namespace lllcount {
namespace {

// Writing a longer count in decimal takes seconds, and cannot be stopped.
constexpr double kLongestCountInBits = 0x1p24;

// Works on the tally, and returns the number of solutions if it is wanted and found.
std::optional<mpz_class> find_hazard(const System& system, const Options& options, Quantity quantity, bool in_integers,
                                     std::atomic<std::uint64_t>& oracle_calls, Tally& tally, Runtime& runtime) {
  Prepared prepared(system, {}, rules_for(options.method), oracle_calls, tally, runtime);
  const Stopwatch stopwatch(tally.effort.count_seconds);
  if (!prepared.is_analysed()) {
    tally.settle_exactly({kInfinity, kInfinity});
    return 0;
  }
  const Problem& problem = prepared.problem;
  ComponentCounter counter(*prepared.system, problem, in_integers, runtime);
  tally.settled = prepared.forced;
  if (problem.size() == 0) {
    tally.settle_exactly(tally.settled);
  } else {
    const auto count_exactly = [&](const Target& part, const ExactBudget& budget) {
      return counter.count(part, budget);
    };
    solve(prepared.job(options, quantity, count_exactly, true), {0, problem.asserted, 0, {}}, tally, runtime);
  }
  if (!in_integers || tally.guarantee != Guarantee::exact) return std::nullopt;
  return counter.solutions();
}

// What turns a chance into a count.
TotalWeight multiplied(const TotalWeight& weight, const Multiplier* multiplier) {
  if (multiplier == nullptr) return weight;
  const double logarithm = weight.logarithm + multiplier->logarithm();
  if (logarithm == -kInfinity) return {logarithm, 0};
  return {logarithm, weight.error + multiplier->logarithm_error() + std::abs(logarithm) * kRoundoff};
}

void set_exact_count(Result& result, const mpz_class& count) {
  result.exact_count = count.get_str();
  if (count == 0 || mpz_sizeinbase(count.get_mpz_t(), 2) > 1000) return;
  Estimate& logarithm = result.log10_count;
  logarithm.estimate = std::clamp(std::log10(count.get_d()), logarithm.lower, logarithm.upper);
}

}  // namespace

Result count(const Instance& instance, const Options& options, Runtime& runtime) {
  validate(options);
  const System& system = InstanceAccess::system(instance);
  Result result;
  result.quantity = options.quantity.value_or(system.counts_failures ? Quantity::failure : Quantity::solutions);
  result.threads = runtime.threads();

  Tally tally;
  tally.figures = {system.variables.size(), system.size()};
  const TotalWeight weight = total_weight(system.variables);
  const TotalWeight scale = multiplied(weight, system.multiplier.get());
  const bool in_integers =
      !instance.weighted() && std::max(weight.logarithm, scale.logarithm) <= kLongestCountInBits * std::numbers::ln2;
  std::atomic<std::uint64_t> oracle_calls = 0;
  std::optional<mpz_class> solutions;
  const auto work = [&] {
    if (weight.is_zero()) return tally.settle_exactly({kInfinity, kInfinity});
    solutions = find_hazard(system, options, result.quantity, in_integers, oracle_calls, tally, runtime);
  };
  unwrapping_callbacks([&] { run_guarded(tally, work); });
  tally.effort.oracle_calls = oracle_calls;

  const Conclusion conclusion = conclude(tally, options, result.quantity, result);
  result.ln_probability = conclusion.ln_probability();
  result.failure_probability = conclusion.failure();
  result.log10_failure_probability = to_log10(conclusion.ln_failure());
  result.log10_count =
      to_log10(system.counts_failures ? conclusion.ln_failure() : result.ln_probability, scale.logarithm, scale.error);
  // Sampling starts from a witness and from constraints that can be violated, so it never decides this by chance.
  if (result.log10_count.upper == -kInfinity) {
    result.count_is_positive = false;
  } else if (result.log10_count.lower > -kInfinity) {
    result.count_is_positive = true;
  }
  if (solutions && in_integers) {
    if (system.counts_failures)
      *solutions = count_assignments(system.variables, system.variables.law_usage()) - *solutions;
    set_exact_count(result, system.multiplier ? system.multiplier->times(*solutions) : *solutions);
  }
  return result;
}

Result count(const Instance& instance, const Options& options) {
  Runtime runtime(options.resources);
  return count(instance, options, runtime);
}

std::string_view version() { return LLLCOUNT_VERSION; }

}  // namespace lllcount
