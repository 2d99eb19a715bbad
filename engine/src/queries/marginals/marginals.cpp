// assume -> simplify -> narrow -> conclude, for the probabilities of the variables' values.

#include <lllcount/marginals.hpp>

#include "model/multiplier.hpp"
#include "model/validation.hpp"
#include "preprocess/assumed.hpp"
#include "queries/count/prepared.hpp"
#include "queries/marginals/rounds.hpp"
#include "runtime/callbacks.hpp"
#include "runtime/stopwatch.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

using marginal_query::Existence;
using marginal_query::Ledger;
using marginal_query::Row;

// If simplification has set the unused variables aside, it has renumbered the others in their order.
std::vector<Row> rows_for(const System& simplified, const System& source, const Ledger& ledger) {
  std::vector<Variable> variables;
  if (simplified.variables.size() == source.variables.size()) {
    std::ranges::copy(id_range(0, source.variables.size()), std::back_inserter(variables));
  } else {
    std::vector<bool> is_used(source.variables.size());
    for (const Literal literal : source.literals) is_used[literal.variable] = true;
    std::ranges::copy_if(id_range(0, is_used.size()), std::back_inserter(variables),
                         [&](Variable variable) { return is_used[variable]; });
  }
  for (Variable& variable : variables) variable = ledger.row_of(variable);
  return variables;
}

// Those that no constraint bears on, and those with one value left.
void settle_free_variables(const marginal_query::Part& whole, const Indexed& indexed, const System& source,
                           Ledger& ledger, Runtime& runtime) {
  const System& system = *whole.system;
  const bool always_fails =
      whole.counts_failures &&
      std::ranges::any_of(id_range(0, system.size()), [&](ConstraintId id) { return system.scope(id).empty(); });
  std::vector<std::uint8_t> is_kept(ledger.size());
  runtime.for_each(Blocks(whole.rows.size()), [&](const Block& block) {
    StopPoll poll(runtime);
    for (const Variable variable : block.ids()) {
      const Row row = whole.rows[variable];
      if (row == marginal_query::kNotAsked) continue;
      is_kept[row] = 1;
      const std::span<const double> probabilities = system.variables.probabilities(variable);
      poll.add(probabilities.size());
      const bool is_fixed = std::ranges::count(probabilities, 0.0) + 1 == std::ssize(probabilities);
      if (always_fails || is_fixed || indexed.occurrences()[variable].empty())
        ledger.settle_as_free(row, probabilities);
    }
  });
  runtime.for_each(Blocks(ledger.size()), [&](const Block& block) {
    StopPoll poll(runtime);
    for (const Row row : block.ids()) {
      if (is_kept[row] != 0) continue;
      const std::span<const double> probabilities = source.variables.probabilities(ledger.variable_of(row));
      poll.add(probabilities.size());
      ledger.settle_as_free(row, probabilities);
    }
  });
}

Existence narrow(const System& source, const Options& options, std::atomic<std::uint64_t>& oracle_calls, Ledger& ledger,
                 Report& report, Runtime& runtime) {
  std::optional<Stopwatch> stopwatch(std::in_place, report.effort.analyze_seconds);
  runtime.report("analysing", 0);
  // A value that a constraint strikes out is in no solution, but it is in failures.
  const Simplified simplified =
      simplify(source, {.deduce = !source.counts_failures, .query = {}}, oracle_calls, runtime);
  if (simplified.contradictory) return Existence::refuted;
  const Indexed& indexed = simplified.indexed;
  const marginal_query::Part whole{indexed.shared_system(), rows_for(indexed.system(), source, ledger),
                                   source.counts_failures};
  settle_free_variables(whole, indexed, source, ledger, runtime);
  marginal_query::Groups groups(whole, indexed, runtime);
  stopwatch.emplace(report.effort.count_seconds);
  marginal_query::narrow_in_rounds(groups, options, ledger, report, runtime);
  return groups.existence();
}

void conclude(Ledger ledger, Existence existence, const std::string& stop, const Options& options,
              VariableMarginals& result) {
  if (existence == Existence::refuted) ledger.forget();
  const bool has_missed = ledger.has_missed();
  std::move(ledger).conclude(result);
  if (existence == Existence::refuted) {
    result.status = Status::unknown;
    result.guarantee = Guarantee::none;
    result.reason = "no assignment is counted, so the chances are undefined";
  } else if (result.status == Status::ok && existence == Existence::unknown) {
    result.status = Status::partial;
    result.reason =
        (stop.empty() ? "" : stop + "; ") + "the bounds hold if any assignment is counted, but none was found";
  } else if (result.status == Status::ok) {
    result.reason.clear();
  } else if (has_missed) {
    result.reason = explain::sampler_missed();
  } else if (result.guarantee == Guarantee::exact) {
    result.reason = explain::rounding();
  } else if (!stop.empty() || result.reason.empty()) {
    result.reason = stop.empty() ? "the bounds are wider than epsilon allows" : stop;
  }
  result.estimate_is_proved = result.status == Status::ok;
  if (options.method != Method::automatic || result.guarantee == Guarantee::none) {
    result.method = options.method;
  } else if (result.guarantee != Guarantee::probabilistic) {
    result.method = result.guarantee == Guarantee::exact ? Method::exact : Method::deterministic;
  }
}

VariableMarginals find_marginals(const Instance& instance, std::optional<Variable> only, const Options& options) {
  Runtime runtime(options.resources);
  validate(options);
  const System& system = InstanceAccess::system(instance);
  if (only) check_variable(*only, system.variables);
  Assumed assumed(system, options.assumptions, runtime);
  Ledger ledger(assumed.is_cut_short() ? system.variables : assumed.variables(), only, options.epsilon);
  VariableMarginals result;
  result.threads = runtime.threads();
  result.figures = {system.variables.size(), system.size()};

  std::atomic<std::uint64_t> oracle_calls = 0;
  Existence existence = Existence::unknown;
  Tally guard;
  const auto work = [&] {
    const bool is_scaled_to_zero = system.multiplier && system.multiplier->logarithm() == -kInfinity;
    const bool has_weight =
        !is_scaled_to_zero && !assumed.is_weightless() && !total_weight(assumed.variables(), runtime).is_zero();
    existence =
        has_weight ? narrow(assumed.system(), options, oracle_calls, ledger, result, runtime) : Existence::refuted;
  };
  unwrapping_callbacks([&] { run_guarded(guard, work); });
  result.effort.oracle_calls = oracle_calls;
  conclude(std::move(ledger), existence, guard.reason, options, result);
  return result;
}

}  // namespace

VariableMarginals variable_marginal(const Instance& instance, Variable variable, const Options& options) {
  return find_marginals(instance, variable, options);
}

VariableMarginals variable_marginals(const Instance& instance, const Options& options) {
  return find_marginals(instance, std::nullopt, options);
}

}  // namespace lllcount
