// Which methods apply to an instance, and what stands in the way.

#include <algorithm>
#include <lllcount/count.hpp>

#include "methods/published/method.hpp"
#include "methods/two_tree/plan.hpp"
#include "model/rewrite.hpp"

#include "queries/inspect/trials.hpp"
#include "queries/queries.hpp"

#include "schedule/explain.hpp"

namespace lllcount::queries {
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
  const Problem& problem = prepared.problem();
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
    obstacles.push_back({prepared.reconstruction().constraints()[problem.origin[id]], problem.probability(id).value(),
                         problem.neighbour_masses[id]});
  }
  return obstacles;
}

// Only sampling takes an oracle. A circuit can also be counted exactly, but has no bound for the randomized methods.
void rule_out_for_opaque(std::vector<Verdict>& verdicts, bool has_oracle) {
  for (Verdict& verdict : verdicts) {
    const bool samples = verdict.method == Method::randomized || verdict.method == Method::paper_randomized;
    if (has_oracle ? samples : verdict.method == Method::exact) continue;
    verdict = {verdict.method, false, has_oracle ? explain::stated_bounds() : explain::cannot_expand()};
  }
}

Inspection inspect_analysed(Prepared& prepared) {
  Runtime& runtime = prepared.runtime();
  const Figures& figures = prepared.figures();
  const Problem& problem = prepared.problem();
  if (problem.size() == 0) return {figures, true, all_apply("simplification alone gives the answer"), {}};

  Inspection inspection{figures, std::ranges::all_of(problem.components, &ComponentFacts::has_witness), {}, {}};
  const Component whole = prepared.whole();
  const bool can_sample = SamplePlan::make(problem, whole.target(), runtime).has_value();
  const bool as_published = meets_published_condition(figures);
  const std::string unpublished = explain::failed_condition(figures);
  const ExactTrial exact = try_exact(whole);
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
  if (whole.has_oracle() || whole.has_circuit()) rule_out_for_opaque(inspection.verdicts, whole.has_oracle());
  std::ranges::move(try_sampling(whole), std::back_inserter(inspection.verdicts));
  // The figures stand beside the verdicts already.
  for (Verdict& verdict : inspection.verdicts) verdict.explanation = explain::without_figures(verdict.explanation);
  if (!can_sample && (whole.has_oracle() || !whole.has_circuit()))
    inspection.obstacles = find_obstacles(prepared, runtime);
  return inspection;
}

}  // namespace

Inspection inspect(Prepared& prepared) {
  const auto without_solution = [&](const char* why) {
    return Inspection{prepared.figures(), false, all_apply(why), {}};
  };
  if (prepared.assumed().is_cut_short()) prepared.runtime().throw_stopped();
  if (prepared.assumed().is_contradictory())
    return without_solution("the assumptions contradict each other, so the count is zero");
  if (prepared.reconstruction().weight().is_zero())
    return without_solution("a variable has no value of positive weight, so the count is zero");
  if (prepared.analyse({}, {.survey_budget = 1e9, .load_budget = 2e9}) == Prepared::Finding::contradictory) {
    return without_solution("simplification alone shows that there is no solution");
  }
  return inspect_analysed(prepared);
}

}  // namespace lllcount::queries
