// The same pipeline for a target of one root, whose 1 - e^-negative log probability is its marginal.

#include <fmt/format.h>

#include "preprocess/assumed.hpp"
#include "queries/count/pipeline.hpp"
#include "queries/count/prepared.hpp"
#include "queries/count/solve.hpp"
#include "runtime/callbacks.hpp"
#include "runtime/stopwatch.hpp"

namespace lllcount {
namespace {

void refuse_undefined(Tally& tally) {
  tally.settled = {};
  tally.open = {Bounds()};
  tally.refused = true;
  tally.reason = "the other constraints cannot all hold, so the marginal is undefined";
}

void solve_root(const Job& job, ConstraintId root, Tally& tally, Runtime& runtime) {
  const Stopwatch stopwatch(tally.effort.count_seconds);
  solve(job, {root, root + 1, job.problem.asserted, {}}, tally, runtime);
  if (tally.is_exact() && tally.settled.width().is_infinite()) refuse_undefined(tally);
}

Marginal conclude_marginal(const Tally& tally, const Options& options, const Runtime& runtime) {
  Marginal result;
  result.threads = runtime.threads();
  const Conclusion conclusion = conclude(tally, options, Quantity::failure, result);
  result.probability = conclusion.failure();
  result.log10_probability = to_log10(conclusion.ln_failure());
  return result;
}

// Every root's tally, in the order of the source.
void solve_all(const System& system, const Options& options, std::atomic<std::uint64_t>& oracle_calls, Tally& common,
               std::vector<std::optional<Marginal>>& results, Runtime& runtime) {
  Prepared prepared(system, {.deduce = false, .query = {}}, rules_for(options.method), oracle_calls, common, runtime);
  const Problem& problem = prepared.problem;
  MarginalCounter counter(problem, runtime);
  Job job = prepared.job(options, Quantity::failure, counter, false);
  // The roots run at once, so what they would build on demand is built now.
  job.memory();
  if (options.method == Method::randomized) job.tighten_load(2e9);
  job.tighten_load = [](double /*budget*/) {};

  std::vector<bool> is_violable(system.size());
  for (const ConstraintId id : prepared.origin) is_violable[id] = true;
  Tally zero = common;
  zero.settle_exactly({});
  for (const ConstraintId id : id_range(0, system.size())) {
    if (!is_violable[id]) results[id] = conclude_marginal(zero, options, runtime);
  }
  runtime.for_each(problem.size(), [&](std::size_t index) {
    const auto root = static_cast<ConstraintId>(index);
    Tally tally = common;
    run_guarded(tally, [&] { solve_root(job, root, tally, runtime); });
    results[prepared.origin[problem.origin[root]]] = conclude_marginal(tally, options, runtime);
  });
}

}  // namespace

Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options, Runtime& runtime) {
  validate(options);
  const System& system = InstanceAccess::system(instance);
  if (constraint >= system.size()) {
    throw InvalidArgument(
        fmt::format("there is no constraint {}: the instance has {}, numbered from 0", constraint, system.size()));
  }
  Assumed assumed(system, options.assumptions, runtime);
  Tally tally;
  tally.figures = {system.variables.size(), system.size()};
  std::atomic<std::uint64_t> oracle_calls = 0;
  const auto work = [&] {
    if (total_weight(assumed.variables(), runtime).is_zero()) return refuse_undefined(tally);
    const SimplifyRules rules{.deduce = true, .query = static_cast<ConstraintId>(constraint)};
    Prepared prepared(assumed.system(), rules, rules_for(options.method), oracle_calls, tally, runtime);
    if (prepared.contradictory) return refuse_undefined(tally);
    if (!prepared.is_analysed()) return tally.settle_exactly({});
    MarginalCounter counter(prepared.problem, runtime);
    solve_root(prepared.job(options, Quantity::failure, counter, false), prepared.problem.asserted, tally, runtime);
  };
  unwrapping_callbacks([&] { run_guarded(tally, work); });
  tally.effort.oracle_calls = oracle_calls;
  return conclude_marginal(tally, options, runtime);
}

Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options) {
  Runtime runtime(options.resources);
  return marginal(instance, constraint, options, runtime);
}

std::vector<Marginal> marginals(const Instance& instance, const Options& options) {
  Runtime runtime(options.resources);
  validate(options);
  const System& system = InstanceAccess::system(instance);
  Assumed assumed(system, options.assumptions, runtime);
  Tally common;
  common.figures = {system.variables.size(), system.size()};
  std::atomic<std::uint64_t> oracle_calls = 0;
  std::vector<std::optional<Marginal>> found(system.size());
  const auto work = [&] {
    if (total_weight(assumed.variables(), runtime).is_zero()) return refuse_undefined(common);
    solve_all(assumed.system(), options, oracle_calls, common, found, runtime);
  };
  unwrapping_callbacks([&] { run_guarded(common, work); });

  const Marginal unreached = conclude_marginal(common, options, runtime);
  std::vector<Marginal> results;
  results.reserve(found.size());
  for (const std::optional<Marginal>& result : found) {
    results.push_back(result.value_or(unreached));
    results.back().effort.oracle_calls = oracle_calls;
  }
  return results;
}

}  // namespace lllcount
