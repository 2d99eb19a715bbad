#include "pipeline/prepared.hpp"

#include <cmath>

#include "analysis/load.hpp"
#include "pipeline/stopwatch.hpp"

namespace lllcount {

TotalWeight total_weight(const Variables& variables) {
  long double logarithm = 0;
  double error = 0;
  const std::vector<std::size_t> usage = variables.law_usage();
  for (const LawId law : id_range(0, usage.size())) {
    if (usage[law] == 0) continue;
    if (variables.law_total(law).is_zero()) return {-kInfinity, 0};
    const double each = variables.law_total(law).ln();
    logarithm += static_cast<long double>(usage[law]) * each;
    error += static_cast<double>(usage[law]) * (4 + 8 * std::abs(each)) * kRoundoff;
    error +=
        std::abs(static_cast<double>(logarithm)) * static_cast<double>(std::numeric_limits<long double>::epsilon());
  }
  return {static_cast<double>(logarithm), error};
}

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
  const auto memory = [this, &options, whole_marginals]() -> Memory& {
    return memory_ ? *memory_ : memory_.emplace(problem, options.cache_bytes, whole_marginals, runtime_);
  };
  return {problem, options, quantity, exact, tighten, memory};
}

}  // namespace lllcount
