#include "analysis/problem.hpp"

#include <algorithm>

#include "analysis/load.hpp"
#include "analysis/local_order.hpp"
#include "analysis/order.hpp"
#include "analysis/survey.hpp"
#include "analysis/traits.hpp"
#include "analysis/twins.hpp"
#include "analysis/witness.hpp"
#include "model/kinds.hpp"
#include "model/rewrite.hpp"
#include "runtime/fault_in.hpp"
#include "support/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::analysis;

double floored_chance(const System& system, ConstraintId id) {
  if (system.kind(id) != Kind::atom) {
    return std::clamp(violation_chance(system[id], system.variables).value(), kTiny, 1.0);
  }
  double chance = 1;
  for (const Literal literal : system.scope(id)) chance *= system.variables.chance(literal.variable, literal.value);
  return std::max(chance, kTiny);
}

// Fills `chances` and returns Problem::roundoffs.
double measure_chances(const System& system, Buffer<double>& chances, Runtime& runtime) {
  chances.resize(system.size());
  std::vector<double> roundoffs = runtime.map(Blocks(system.size(), system.only_atoms() ? 8192 : 64), [&](Block block) {
    double worst = 0;
    for (const ConstraintId id : block.ids()) {
      if (system.kind(id) != Kind::atom) runtime.check_stop();
      chances[id] = floored_chance(system, id);
      // A literal enters a chance once and may be divided out once, each time perhaps as part of a merged variable.
      double error = 2 * (kMergeRoundoffs + 4) * static_cast<double>(system.scope(id).size());
      if (system.kind(id) != Kind::atom) error += violation_chance_roundoffs(system[id], system.variables);
      worst = std::max(worst, error);
    }
    return worst;
  });
  roundoffs.push_back(0);
  return std::ranges::max(roundoffs);
}

// Sets the problem's constraints, in their order, and where they came from.
void arrange(Problem& problem, Indexed simplified, const AnalysisRules& rules, std::span<const double> chances,
             Runtime& runtime) {
  const bool scattered = rules.rearrange && !is_local(simplified);
  const bool rearrange = rules.rearrange && !(rules.counts_fragments && !rules.last_is_query &&
                                              simplified.size() > kCachedConstraints && is_fragmented(simplified));
  const bool regroup = rearrange && scattered && grows_slowly(simplified);
  std::optional<Twins> twins;
  Buffer<ConstraintId> ids;
  if (regroup) {
    Links links;
    twins = find_twins(simplified, runtime, &links);
    ids = local_order(links, runtime);
  } else {
    ids = all_ids(simplified.size(), runtime);
  }
  bool moved = regroup;
  const auto query = static_cast<ConstraintId>(simplified.size() - 1);
  if (rules.last_is_query) {
    const Components components(simplified, runtime);
    std::erase_if(ids, [&](ConstraintId id) { return id == query || components.of(id) != components.of(query); });
  }
  if (rearrange && sort_by_falling_chance(ids, chances, runtime)) moved = true;
  problem.asserted = static_cast<ConstraintId>(ids.size());
  if (rules.last_is_query) ids.push_back(query);

  // Renumbering also lets the memo cache see that a regular instance with arbitrary variable names repeats itself.
  if (!scattered && has_scattered_variables(simplified.system())) moved = true;
  if (rearrange && (moved || twin_share(simplified) >= kWorthMerging)) {
    if (!twins) twins = find_twins(simplified, runtime);
    const std::shared_ptr<const System> source = simplified.shared_system();
    simplified = {};  // Frees the old index before the new one is built.
    problem.indexed = Indexed(merge_twins(*source, std::move(*twins), ids, runtime).system, runtime);
  } else if (ids.size() < simplified.size()) {
    System part = rewrite(
                      simplified.system(), ids, [](ConstraintId, Draft&) { return true; }, runtime)
                      .system;
    part.variables = simplified.system().variables;
    problem.indexed = Indexed(std::move(part), runtime);
  } else {
    problem.indexed = std::move(simplified);
  }
  problem.origin = std::move(ids);
  problem.is_scattered = scattered && !regroup && problem.size() > kCachedConstraints;
}

void measure_tiny_chances(Problem& problem, std::span<const double> chances, Runtime& runtime) {
  const auto is_tiny = [&](ConstraintId id) { return chances[id] <= kTiny; };
  if (!runtime.any_of(Blocks(problem.size(), 1U << 16U), is_tiny)) return;
  problem.tiny_chances.resize(problem.size());
  runtime.for_each(Blocks(problem.size(), 64), [&](const Block& block) {
    for (const ConstraintId id : block.ids() | std::views::filter(is_tiny)) {
      runtime.check_stop();
      problem.tiny_chances[id] = violation_chance(problem.system()[id], problem.system().variables);
    }
  });
}

}  // namespace

Problem analyse(Indexed simplified, const AnalysisRules& rules, Runtime& runtime) {
  Problem problem;
  Buffer<double> unordered_chances;
  problem.roundoffs = measure_chances(simplified.system(), unordered_chances, runtime);
  arrange(problem, std::move(simplified), rules, unordered_chances, runtime);

  Buffer<double> chances(problem.size());
  const auto split = [&] {
    problem.partition = Components(problem.indexed, runtime);
    problem.components.reserve(problem.partition.count());
    fault_in(problem.components, runtime);
    problem.components.resize(problem.partition.count());
  };
  const auto describe = [&] {
    runtime.for_each(Blocks(problem.size(), 1U << 14U), [&](const Block& block) {
      for (const ConstraintId id : block.ids()) chances[id] = unordered_chances[problem.origin[id]];
    });
    measure_tiny_chances(problem, chances, runtime);
    find_traits(problem, runtime);
  };
  if (problem.size() > kCachedConstraints) {
    runtime.overlap(split, describe);
  } else {  // Too little to start a thread for.
    split();
    describe();
  }

  runtime.report("analysing", 0.6);
  const Survey survey = survey_neighbourhoods(problem, chances, rules.survey_budget, runtime);
  find_witness(problem, survey, runtime);
  bound_load(problem, runtime);
  tighten_load(problem, rules.load_budget, runtime);
  return problem;
}

}  // namespace lllcount
