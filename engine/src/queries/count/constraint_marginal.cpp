// The marginal of a constraint: a count with one root, whose negative log probability h gives the marginal 1 - e^-h.
#include "queries/count/conclusion.hpp"
#include "queries/count/roster.hpp"
#include "queries/count/solve.hpp"
#include "queries/queries.hpp"
#include "runtime/stopwatch.hpp"

namespace lllcount::queries {
namespace {

void refuse_undefined(TotalBounds& total) {
  total.finished = {};
  total.open = {Bounds()};
  total.refused = true;
  total.reason = "the other constraints cannot all hold, so the marginal is undefined";
}

void solve_root(Prepared& prepared, ConstraintId root, const Options& options, const Roster& roster,
                TotalBounds& total) {
  const Stopwatch stopwatch(total.effort.count_seconds);
  solve(Component::around(prepared, root), {options, Quantity::failure, roster.entries()}, total);
  if (total.is_exact() && total.finished.width().is_infinite()) refuse_undefined(total);
}

Marginal conclude_marginal(const TotalBounds& total, const Options& options) {
  Marginal result;
  const Conclusion conclusion = conclude(total, options, Quantity::failure, result);
  result.probability = conclusion.failure();
  result.log10_probability = to_log10(conclusion.ln_failure());
  return result;
}

// In the order of the source.
void solve_all(Prepared& prepared, const Options& options, std::vector<std::optional<Marginal>>& results) {
  prepared.analyse({.deduce = false, .query = {}}, rules_for(options.method));
  // The roots run at once, so what they would build on demand is built now.
  Roster roster(prepared, options, false);
  roster.cache();
  if (options.method == Method::randomized) prepared.tighten_load(2e9);
  prepared.freeze_load();

  const std::span<const ConstraintId> violable = prepared.reconstruction().constraints();
  TotalBounds zero;
  zero.finish({});
  std::ranges::fill(results, conclude_marginal(zero, options));
  for (const ConstraintId id : violable) results[id].reset();

  prepared.runtime().for_each(violable.size(), [&](std::size_t root) {
    TotalBounds total;
    total.note_stop(
        until_stopped([&] { solve_root(prepared, static_cast<ConstraintId>(root), options, roster, total); }));
    results[violable[prepared.problem().origin[root]]] = conclude_marginal(total, options);
  });
}

}  // namespace

Marginal constraint_marginal(Prepared& prepared, ConstraintId constraint, const Options& options) {
  TotalBounds total;
  total.note_stop(until_stopped([&] {
    if (prepared.reconstruction().weight().is_zero()) return refuse_undefined(total);
    switch (prepared.analyse({.deduce = true, .query = constraint}, rules_for(options.method))) {
      case Prepared::Finding::contradictory:
        return refuse_undefined(total);
      case Prepared::Finding::query_is_inviolable:
        return total.finish({});
      case Prepared::Finding::analysed:
        Roster roster(prepared, options, false);
        solve_root(prepared, prepared.problem().asserted, options, roster, total);
    }
  }));
  Marginal result = conclude_marginal(total, options);
  prepared.describe(result);
  return result;
}

std::vector<Marginal> constraint_marginals(Prepared& prepared, const Options& options) {
  std::vector<std::optional<Marginal>> found(prepared.source().size());
  TotalBounds unreached;
  unreached.note_stop(until_stopped([&] {
    prepared.reconstruction().weight().is_zero() ? refuse_undefined(unreached) : solve_all(prepared, options, found);
  }));
  const Marginal nothing = conclude_marginal(unreached, options);
  std::vector<Marginal> results;
  results.reserve(found.size());
  for (const std::optional<Marginal>& result : found) prepared.describe(results.emplace_back(result.value_or(nothing)));
  return results;
}

}  // namespace lllcount::queries
