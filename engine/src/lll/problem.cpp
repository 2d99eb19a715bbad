#include "lll/problem.hpp"

#include <algorithm>
#include <array>

#include "lll/order.hpp"
#include "lll/passes.hpp"
#include "lll/tuning.hpp"
#include "lll/twins.hpp"
#include "model/kinds.hpp"
#include "model/rewrite.hpp"

namespace lllcount {
namespace {

using namespace tuning::lll;

double floored_probability(const System& system, ConstraintId id, StopPoll& poll) {
  if (system.kind(id) != Kind::nogood) {
    return std::clamp(violation_probability(system[id], system.variables, poll).value(), kTiny, 1.0);
  }
  double probability = 1;
  for (const Literal literal : system.scope(id))
    probability *= system.variables.probability(literal.variable, literal.value);
  return std::max(probability, kTiny);
}

// Fills `probabilities` and returns Problem::roundoffs.
double measure_probabilities(const System& system, Buffer<double>& probabilities, Runtime& runtime) {
  probabilities.resize(system.size());
  std::vector<double> roundoffs =
      runtime.map(Blocks(system.size(), system.only_nogoods() ? 4096 : 64), [&](Block block) {
        StopPoll poll(runtime);
        double worst = 0;
        for (const ConstraintId id : block.ids()) {
          poll.add(system.scope(id).size());
          probabilities[id] = floored_probability(system, id, poll);
          // A literal enters a probability once and may be divided out once, each time perhaps as part of a merged
          // variable.
          double error = 2 * (kMergeRoundoffs + 4) * static_cast<double>(system.scope(id).size());
          if (system.kind(id) != Kind::nogood) error += violation_probability_roundoffs(system[id], system.variables);
          worst = std::max(worst, error);
        }
        return worst;
      });
  roundoffs.push_back(0);
  return std::ranges::max(roundoffs);
}

// What small samples say of an instance. Each takes a chain of reads from far away, so they are drawn side by side.
struct Looks {
  bool is_local = true;
  bool is_fragmented = false;
  bool grows_slowly = false;
  bool has_scattered_variables = false;
  double twin_share = 0;
};

Looks look_at(const Indexed& indexed, const AnalysisRules& rules, Runtime& runtime) {
  Looks looks;
  const bool is_large = indexed.size() > runtime.tuning().cached_constraints;
  const std::array<std::function<void()>, 4> samplers{
      [&] {
        looks.is_local = is_local(indexed);
        looks.grows_slowly = !looks.is_local && grows_slowly(indexed);
      },
      [&] {
        looks.is_fragmented = rules.counts_fragments && !rules.last_is_query && is_large && is_fragmented(indexed);
      },
      [&] { looks.has_scattered_variables = has_scattered_variables(indexed.system()); },
      [&] { looks.twin_share = twin_share(indexed, runtime); }};
  runtime.for_each(Blocks(samplers.size(), is_large ? 1 : samplers.size()), [&](const Block& block) {
    for (const std::size_t index : block.ids()) samplers[index]();
  });
  return looks;
}

// Keeps only the last constraint's component, without that constraint.
void keep_query_component(Buffer<ConstraintId>& ids, const Indexed& indexed, Runtime& runtime) {
  const auto query = static_cast<ConstraintId>(indexed.size() - 1);
  const Partition components(indexed, runtime);
  std::erase_if(ids, [&](ConstraintId id) { return id == query || components.of(id) != components.of(query); });
}

// The constraints `ids` of `source`, with its twins merged if they are given.
Indexed rewritten(Indexed source, std::optional<Twins> twins, std::span<const ConstraintId> ids, Runtime& runtime) {
  if (twins) {
    const std::shared_ptr<const System> system = source.shared_system();
    source = {};  // Frees the old index before the new one is built.
    return {merge_twins(*system, std::move(*twins), ids, runtime).system, runtime};
  }
  if (ids.size() >= source.size()) return source;
  const auto keep = [](ConstraintId /*id*/, Draft& /*draft*/) { return true; };
  System part = rewrite(source.system(), ids, keep, runtime).system;
  part.variables = source.system().variables;
  return {std::move(part), runtime};
}

// Sets the problem's constraints, in their order, and where they came from.
void arrange(Problem& problem, Indexed simplified, const AnalysisRules& rules, std::span<const double> probabilities,
             Runtime& runtime) {
  const Looks looks = rules.rearrange ? look_at(simplified, rules, runtime) : Looks();
  const bool rearranges = rules.rearrange && !looks.is_fragmented;
  const bool regroups = rearranges && looks.grows_slowly;
  std::optional<Twins> twins;
  Buffer<ConstraintId> ids;
  if (regroups) {
    Links links;
    twins = find_twins(simplified, runtime, &links);
    ids = local_order(links, runtime);
  } else {
    ids = all_ids(simplified.size(), runtime);
  }
  if (rules.last_is_query) keep_query_component(ids, simplified, runtime);
  const bool is_sorted = rearranges && sort_by_falling_probability(ids, probabilities, runtime);
  problem.asserted = static_cast<ConstraintId>(ids.size());
  if (rules.last_is_query) ids.push_back(static_cast<ConstraintId>(simplified.size() - 1));

  // Renumbering also lets the memo cache see that a regular instance with arbitrary variable names repeats itself.
  const bool renumbers = is_sorted || (looks.is_local && looks.has_scattered_variables);
  if (!twins && rearranges && (renumbers || looks.twin_share >= kWorthMerging)) twins = find_twins(simplified, runtime);
  problem.indexed = rewritten(std::move(simplified), std::move(twins), ids, runtime);
  problem.origin = std::move(ids);
  problem.is_scattered = !looks.is_local && !regroups && problem.size() > runtime.tuning().cached_constraints;
}

void measure_tiny_probabilities(Problem& problem, std::span<const double> probabilities, Runtime& runtime) {
  const auto is_tiny = [&](ConstraintId id) { return probabilities[id] <= kTiny; };
  if (!runtime.any_of(Blocks(problem.size(), 1U << 14U), is_tiny)) return;
  problem.tiny_probabilities.resize(problem.size());
  runtime.for_each(Blocks(problem.size(), 64), [&](const Block& block) {
    StopPoll poll(runtime);
    for (const ConstraintId id : block.ids() | std::views::filter(is_tiny)) {
      poll.add(problem.system().scope(id).size());
      problem.tiny_probabilities[id] = violation_probability(problem.system()[id], problem.system().variables, poll);
    }
  });
}

}  // namespace

Problem analyse(Indexed simplified, const AnalysisRules& rules, Runtime& runtime) {
  Problem problem;
  Buffer<double> unordered_probabilities;
  problem.roundoffs = measure_probabilities(simplified.system(), unordered_probabilities, runtime);
  arrange(problem, std::move(simplified), rules, unordered_probabilities, runtime);

  Buffer<double> probabilities(problem.size());
  const auto split = [&] {
    problem.partition = Partition(problem.indexed, runtime);

    problem.components.resize(problem.partition.count());
  };
  const auto describe = [&] {
    runtime.for_each(Blocks(problem.size(), 1U << 14U), [&](const Block& block) {
      for (const ConstraintId id : block.ids()) probabilities[id] = unordered_probabilities[problem.origin[id]];
    });
    measure_tiny_probabilities(problem, probabilities, runtime);
    find_traits(problem, runtime);
  };
  if (problem.size() > runtime.tuning().cached_constraints) {
    runtime.overlap(split, describe);
  } else {  // Too little to start a thread for.
    split();
    describe();
  }

  runtime.report("analysing", 0.6);
  const Survey survey = survey_neighbourhoods(problem, probabilities, rules.survey_budget, runtime);
  find_witness(problem, survey, runtime);
  bound_load(problem, runtime);
  tighten_load(problem, rules.load_budget, runtime);
  return problem;
}

}  // namespace lllcount
