#include "queries/count/solve.hpp"

#include "methods/published/method.hpp"
#include "methods/two_tree/plan.hpp"
#include "prepared/tuning.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

// Different methods suit the components with opaque constraints, those with a low load, and the rest.
std::vector<Component> split_by_method(const Component& whole) {
  if (!whole.is_batch()) return {whole};
  const Problem& problem = whole.prepared().problem();
  const auto class_of = [&](ComponentId id) {
    return problem.components[id].has_opaque ? 0 : SamplePlan::suits(problem, problem.components[id]) ? 1 : 2;
  };
  std::vector<Component> parts;
  for (const int own : {0, 1, 2}) {
    Component part = whole.where([&](ComponentId id) { return class_of(id) == own; });
    if (!part.is_empty()) parts.push_back(std::move(part));
  }
  return parts;
}

// Counts the components that take next to no time, and gives the others their opening bounds.
std::vector<Component> glance_and_split(const Component& whole, TotalBounds& total) {
  using namespace tuning::exact;
  const Prepared& prepared = whole.prepared();
  Runtime& runtime = prepared.runtime();
  ExactOutcome glance = whole.count({kGlancePool, kGlancePerSize, runtime.tuning().glance_size});
  const bool is_left = !glance.rest || total.take_finished(glance, total.open.front());
  std::vector<Component> parts;
  if (is_left) parts = split_by_method(glance.rest ? *glance.rest : whole);
  if (is_left && (parts.size() > 1 || glance.rest)) {
    std::list<Bounds> open;
    for (const Component& part : parts) open.emplace_back(opening_bounds(prepared.problem(), part.target(), runtime));
    total.open.swap(open);
  }
  if (glance.rest) log_turn(runtime, "exact counting of tiny components", glance.steps, total);
  return parts;
}

}  // namespace

void solve(const Component& component, const CountRequest& request, TotalBounds& total) {
  assert(total.open.size() == 1 && !component.is_empty());
  const Prepared& prepared = component.prepared();
  const Options& options = request.options;
  const Target target = component.target();
  total.has_opaque = component.has_oracle() || component.has_circuit();
  total.rests_on_stated_bounds = component.has_oracle();
  total.mass = prepared.figures().mass;
  total.open.front().prove(opening_bounds(prepared.problem(), target, prepared.runtime()));
  if (prepared.runtime().is_logged())
    log_decision(prepared.runtime(), "by the analysis alone, ln P is in {}", as_ln_range(total.bounds()));

  // The published methods take their parameters from the paper, and have nothing to schedule.
  const Goal goal{request.quantity, options.epsilon, total.finished};
  if (options.method == Method::automatic) {
    schedule(glance_and_split(component, total), request, total);
  } else if (options.method == Method::paper_randomized) {
    run_published_randomized(prepared, target, goal, options, total);
  } else if (options.method != Method::paper_deterministic) {
    schedule({component}, request, total);
  } else if (total.has_opaque) {
    total.refused = true;
    total.reason = explain::cannot_expand();
  } else {
    run_published_deterministic(prepared, target, goal, options, total);
  }
}

AnalysisRules rules_for(Method method) {
  AnalysisRules rules;
  if (method == Method::paper_randomized || method == Method::paper_deterministic) {
    // The constraints stay as given, and the parameters need the exact degree.
    rules.rearrange = false;
    rules.survey_budget = 1e9;
  }
  if (method == Method::exact) rules.rearrange = false;
  rules.counts_fragments = method == Method::automatic;
  return rules;
}

}  // namespace lllcount
