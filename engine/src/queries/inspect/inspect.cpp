// Which methods apply to an instance, and what stands in the way.

#include <algorithm>
#include <lllcount/count.hpp>

#include "methods/published/method.hpp"
#include "methods/two_tree/plan.hpp"
#include "model/rewrite.hpp"
#include "preprocess/assumed.hpp"
#include "queries/count/prepared.hpp"
#include "queries/inspect/trials.hpp"
#include "runtime/callbacks.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

constexpr std::size_t kObstacles = 5;

std::vector<Verdict> all_apply(const std::string& explanation) {
  std::vector<Verdict> verdicts;
  for (const Method method : {Method::exact, Method::deterministic, Method::randomized, Method::paper_deterministic,
                              Method::paper_randomized, Method::annealing, Method::plain}) {
    verdicts.push_back({method, true, explanation});
  }
  return verdicts;
}

Verdict judge_deterministic(const Inspection& inspection) {
  if (!inspection.has_witness) return {Method::deterministic, false, explain::no_witness(inspection.figures)};
  return {Method::deterministic, true,
          inspection.figures.load <= 0.2
              ? "there is a local-lemma witness, and at this load the bounds narrow quickly"
              : "there is a local-lemma witness, so the bounds hold; at this load they may narrow slowly"};
}

// The constraints that, with their neighbours, are likeliest to be violated; those without a witness first.
std::vector<Obstacle> find_obstacles(const Prepared& prepared, Runtime& runtime) {
  const Problem& problem = prepared.problem;
  Buffer<ConstraintId> ids = all_ids(problem.size(), runtime);
  const auto rank = [&](ConstraintId id) {
    return std::tuple(problem.components[problem.component_of(id)].has_witness,
                      -problem.locals[id].probability * (problem.locals[id].probability + problem.neighbour_masses[id]),
                      problem.origin[id]);
  };
  const auto worst = std::span(ids).first(std::min(kObstacles, ids.size()));
  std::ranges::partial_sort(ids, ids.begin() + std::ssize(worst), {}, rank);
  std::vector<Obstacle> obstacles;
  for (const ConstraintId id : worst) {
    obstacles.push_back(
        {prepared.origin[problem.origin[id]], problem.probability(id).value(), problem.neighbour_masses[id]});
  }
  return obstacles;
}

// Only sampling takes a callback. A circuit can also be counted exactly, but has no bound for the randomized methods.
void rule_out_for_oracles(std::vector<Verdict>& verdicts, bool has_callback) {
  for (Verdict& verdict : verdicts) {
    const bool samples = verdict.method == Method::randomized || verdict.method == Method::paper_randomized;
    if (has_callback ? samples : verdict.method == Method::exact) continue;
    verdict = {verdict.method, false, has_callback ? explain::stated_bounds() : explain::cannot_expand()};
  }
}

Inspection inspect_prepared(const Prepared& prepared, const Figures& figures, Quantity quantity, Runtime& runtime) {
  if (!prepared.is_analysed())
    return {figures, false, all_apply("simplification alone shows that there is no solution"), {}};
  const Problem& problem = prepared.problem;
  if (problem.size() == 0) return {figures, true, all_apply("simplification alone gives the answer"), {}};

  Inspection inspection{figures, std::ranges::all_of(problem.components, &ComponentFacts::has_witness), {}, {}};
  const Target whole{0, problem.asserted, 0, {}};
  const bool can_sample = SamplePlan::make(problem, whole, runtime).has_value();
  const bool as_published = meets_published_condition(figures);
  const std::string unpublished = explain::failed_condition(figures);
  const ExactTrial exact = try_exact(prepared, runtime);
  inspection.elimination_width = exact.width;
  inspection.verdicts = {
      exact.verdict,
      judge_deterministic(inspection),
      {Method::randomized, can_sample,
       can_sample ? "the load is low enough to bound the variance" : explain::high_load(figures)},
      {Method::paper_deterministic, as_published,
       as_published ? "the condition holds, but beyond a few constraints only a small budget finishes" : unpublished},
      {Method::paper_randomized, as_published,
       as_published ? "the condition holds; it is a slow baseline" : unpublished}};
  if (whole.has_oracle(problem)) rule_out_for_oracles(inspection.verdicts, whole.has_callback(problem));
  std::ranges::move(try_sampling(problem, quantity, runtime), std::back_inserter(inspection.verdicts));
  // The figures stand beside the verdicts already.
  for (Verdict& verdict : inspection.verdicts) verdict.explanation = explain::without_figures(verdict.explanation);
  if (!can_sample && whole.has_oracle(problem) == whole.has_callback(problem))
    inspection.obstacles = find_obstacles(prepared, runtime);
  return inspection;
}

}  // namespace

Inspection inspect(const Instance& instance, const Resources& resources, const std::vector<Setting>& assumptions) {
  Runtime runtime(resources);
  Assumed assumed(InstanceAccess::system(instance), assumptions, runtime);
  const System& system = assumed.system();
  Tally tally;
  tally.figures = {system.variables.size(), system.size()};
  if (assumed.is_contradictory()) {
    return {tally.figures, false, all_apply("the assumptions contradict each other, so the count is zero"), {}};
  }
  if (total_weight(system.variables, runtime).is_zero()) {
    return {tally.figures, false, all_apply("a variable has no value of positive weight, so the count is zero"), {}};
  }
  std::atomic<std::uint64_t> oracle_calls = 0;
  return unwrapping_callbacks([&] {
    const Prepared prepared(system, {}, {.survey_budget = 1e9, .load_budget = 2e9}, oracle_calls, tally, runtime);
    return inspect_prepared(prepared, tally.figures, system.counts_failures ? Quantity::failure : Quantity::solutions,
                            runtime);
  });
}

Inspection inspect(const Instance& instance, const Resources& resources) { return inspect(instance, resources, {}); }

}  // namespace lllcount
