#include "lll/target.hpp"

#include <numeric>

namespace lllcount {
namespace {

// Tasks set bits side by side, so each has whole words of them.
Blocks component_blocks(const Problem& problem) { return Blocks(problem.components.size(), 4096); }

// Bounds that need no witness, for a target of whole components: from below by constraints that share no variable,
// from above by the union bound.
NegLog crude_bounds(const Problem& problem, const Target& target, const Runtime& runtime) {
  std::vector<bool> taken(problem.system().variables.size());
  NegLogSum independent(problem);
  ExtendedFloat mass;
  for (const ConstraintId id : target.roots(problem, {0, 0, target.size()})) {
    if (id % 65536 == 0) runtime.check_stop();
    mass += problem.probability(id);
    const std::span<const Literal> scope = problem.system().scope(id);
    if (is_opaque(problem.system().kind(id))) continue;
    if (std::ranges::any_of(scope, [&](Literal literal) { return taken[literal.variable]; })) continue;
    for (const Literal literal : scope) taken[literal.variable] = true;
    independent.add(id, {1, 1});
  }
  const ExtendedFloat most = NegLog{mass, mass}.widened(problem.roundoffs + static_cast<double>(target.size())).upper;
  return NegLog{independent.bounds().lower, neg_log_of(most)}.widened(2);
}

// 1 - P is at least the largest p, for a target of whole components. A stated bound is no p.
ExtendedFloat likeliest_neg_log(const Problem& problem, const Target& target, Runtime& runtime) {
  const auto largest_in = [&](const Block& block) {
    double largest = 0;
    for (const ComponentId component : block.ids()) {
      const ComponentFacts& facts = problem.components[component];
      if (!target.has(component) || facts.has_opaque || facts.max_probability <= kTiny) continue;
      largest = std::max(largest, facts.max_probability);
    }
    return largest;
  };
  double largest = 0;
  for (const double own : runtime.map(component_blocks(problem), largest_in)) largest = std::max(largest, own);
  return NegLog{neg_log_of(Interval{largest, largest}.widened(problem.roundoffs).lower), kInfinity}.widened(2).lower;
}

}  // namespace

bool Target::has_opaque(const Problem& problem) const {
  return !problem.system().payloads.empty() &&
         std::ranges::any_of(component_ids(problem), [&](ComponentId id) { return problem.components[id].has_opaque; });
}

std::vector<ComponentId> Target::component_ids(const Problem& problem) const {
  if (is_empty()) return {};
  if (size() == 1) return {problem.component_of(first)};
  std::vector<ComponentId> ids;
  for (const ComponentId component : id_range(0, problem.components.size())) {
    if (has(component)) ids.push_back(component);
  }
  return ids;
}

Target Target::where(const Problem& problem, const std::function<bool(ComponentId)>& keep, Runtime& runtime) const {
  if (is_empty()) return {};
  if (size() == 1) return keep(problem.component_of(first)) ? *this : Target{};
  Target part{first, last, least_limit, boost::dynamic_bitset<>(problem.components.size())};
  runtime.for_each(component_blocks(problem), [&](const Block& block) {
    for (const ComponentId component : block.ids()) part.components[component] = has(component) && keep(component);
  });
  return part.is_empty() ? Target{} : part;
}

Target Target::without(const Target& part) const {
  if (part.is_empty()) return *this;
  if (part.components.empty() || size() <= 1) return {};
  Target rest{first, last, least_limit, components.empty() ? ~part.components : components - part.components};
  return rest.is_empty() ? Target{} : rest;
}

std::vector<NegLog> closed_form_bounds(const Problem& problem, const Target& target, const Blocks& blocks,
                                       Runtime& runtime) {
  return runtime.map(blocks, [&](const Block& block) {
    NegLogSum total(problem);
    for (const ConstraintId root : target.roots(problem, block)) total.add(root, target.ratio_bounds(problem, root));
    return total.bounds();
  });
}

NegLog closed_form_bounds(const Problem& problem, const Target& target, Runtime& runtime) {
  return sum(closed_form_bounds(problem, target, Blocks(target.size(), 2048), runtime));
}

NegLog opening_bounds(const Problem& problem, const Target& target, Runtime& runtime) {
  const Target witnessed = target.where(
      problem, [&](ComponentId id) { return problem.components[id].has_witness; }, runtime);
  const Target rest = target.without(witnessed);
  const NegLog bounds = closed_form_bounds(problem, witnessed, runtime);
  if (!target.is_whole(problem)) return rest.is_empty() ? bounds : NegLog::unknown();
  const NegLog likeliest{likeliest_neg_log(problem, target, runtime), kInfinity};
  if (rest.is_empty()) return intersection(bounds, likeliest);
  const NegLog by_plain_lll_weights =
      rest.has_opaque(problem) ? NegLog::unknown() : closed_form_bounds(problem, rest, runtime);
  return intersection(bounds + intersection(by_plain_lll_weights, crude_bounds(problem, rest, runtime)), likeliest);
}

}  // namespace lllcount
