#include "queries/count/prepared.hpp"

#include "lll/load.hpp"
#include "runtime/stopwatch.hpp"

namespace lllcount {

Prepared::Prepared(const System& source, const SimplifyRules& simplify_rules, AnalysisRules analysis_rules,
                   std::atomic<std::uint64_t>& oracle_calls, Tally& tally, Runtime& runtime)
    : tally_(tally), runtime_(runtime) {
  const Stopwatch stopwatch(tally.effort.analyze_seconds);
  runtime.report("analysing", 0);
  Simplified simplified = simplify(source, simplify_rules, oracle_calls, runtime);
  system = simplified.indexed.shared_system();
  origin = std::move(simplified.origin);
  forced = simplified.forced;
  contradictory = simplified.contradictory;
  analysis_rules.last_is_query = simplify_rules.query.has_value();
  const bool lost_query = simplify_rules.query && (origin.empty() || origin.back() != simplify_rules.query);
  if (contradictory || lost_query) return;
  runtime.report("analysing", 0.3);
  problem = analyse(std::move(simplified.indexed), analysis_rules, runtime);
  tally.figures = figures_of(problem, tally.figures, runtime);
  is_analysed_ = true;
}

Job Prepared::job(const Options& options, Quantity quantity, ExactPass& exact, bool whole_marginals) {
  const auto tighten = [this](double budget) {
    tighten_load(problem, budget, runtime_);
    tally_.figures = figures_of(problem, tally_.figures, runtime_);
  };
  const auto memory = [this, &options, whole_marginals]() -> ExpansionCache& {
    return memory_ ? *memory_ : memory_.emplace(problem, options.cache_bytes, whole_marginals, runtime_);
  };
  return {problem, options, quantity, exact, tighten, memory};
}

}  // namespace lllcount
