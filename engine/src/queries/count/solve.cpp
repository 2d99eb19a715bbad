#include "queries/count/solve.hpp"

#include "methods/published/method.hpp"
#include "schedule/explain.hpp"

namespace lllcount {

void solve(const Job& job, const Target& target, Tally& tally, Runtime& runtime) {
  tally.has_oracle = target.has_oracle(job.problem);
  tally.rests_on_stated_bounds = target.has_callback(job.problem);
  tally.open.front().prove(opening_bounds(job.problem, target, runtime));

  // The published methods take their parameters from the paper, and have nothing to schedule.
  const Goal goal{job.quantity, job.options.epsilon, tally.settled};
  if (job.options.method == Method::paper_randomized) {
    run_published_randomized(job.problem, target, goal, job.options, tally, runtime);
  } else if (job.options.method != Method::paper_deterministic) {
    schedule(job, target, tally, runtime);
  } else if (tally.has_oracle) {
    tally.refused = true;
    tally.reason = explain::cannot_expand();
  } else {
    run_published_deterministic(job.problem, target, goal, job.options, tally, runtime);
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
