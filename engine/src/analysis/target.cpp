#include "analysis/target.hpp"

namespace lllcount {
namespace {

Target select(const Problem& problem, const Target& whole, const std::function<bool(ComponentId)>& keep) {
  Target part{whole.first, whole.last, whole.least_limit, {}};
  if (whole.size() > 1) part.components.resize(problem.components.size());
  bool keeps_any = false;
  for (const ComponentId component : whole.component_ids(problem)) {
    if (!keep(component)) continue;
    keeps_any = true;
    if (whole.size() > 1) part.components[component] = true;
  }
  return keeps_any ? part : Target{};
}

// Bounds that need no witness, for a target of whole components: from below by constraints that share no variable,
// from above by the union bound.
Hazard crude_bounds(const Problem& problem, const Target& target, const Runtime& runtime) {
  std::vector<bool> taken(problem.system().variables.size());
  HazardSum independent(problem);
  Wide mass;
  for (const ConstraintId id : target.roots(problem, {0, 0, target.size()})) {
    if (id % 65536 == 0) runtime.check_stop();
    mass += problem.chance(id);
    const std::span<const Literal> scope = problem.system().scope(id);
    if (problem.system().kind(id) == Kind::oracle) continue;
    if (std::ranges::any_of(scope, [&](Literal literal) { return taken[literal.variable]; })) continue;
    for (const Literal literal : scope) taken[literal.variable] = true;
    independent.add(id, {1, 1});
  }
  const Wide most = Hazard{mass, mass}.widened(problem.roundoffs + static_cast<double>(target.size())).upper;
  return Hazard{independent.bounds().lower, hazard_of(most)}.widened(2);
}

// 1 - P is at least the largest p. A stated bound is no p.
Wide likeliest_hazard(const Problem& problem, const Target& target) {
  double largest = 0;
  for (const ComponentId component : target.component_ids(problem)) {
    const ComponentFacts& facts = problem.components[component];
    if (!facts.has_oracle && facts.max_chance > kTiny) largest = std::max(largest, facts.max_chance);
  }
  return Hazard{hazard_of(Interval{largest, largest}.widened(problem.roundoffs).lower), kInfinity}.widened(2).lower;
}

}  // namespace

std::size_t Target::count_roots(const Problem& problem) const {
  if (components.empty()) return size();
  std::size_t roots = 0;
  for (const ComponentId component : component_ids(problem)) roots += problem.partition.members(component).size();
  return roots;
}

bool Target::has_oracle(const Problem& problem) const {
  return !problem.system().only_atoms() &&
         std::ranges::any_of(component_ids(problem), [&](ComponentId id) { return problem.components[id].has_oracle; });
}

bool has_callback(const Problem& problem, ComponentId component) {
  const auto is_callback = [&](ConstraintId id) {
    return problem.system().kind(id) == Kind::oracle && !problem.system()[id].payload->circuit;
  };
  return problem.components[component].has_oracle &&
         std::ranges::any_of(problem.partition.members(component), is_callback);
}

bool Target::has_callback(const Problem& problem) const {
  return has_oracle(problem) && std::ranges::any_of(component_ids(problem), [&](ComponentId id) {
           return lllcount::has_callback(problem, id);
         });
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

Target Target::where(const Problem& problem, const std::function<bool(const ComponentFacts&)>& keep) const {
  return select(problem, *this, [&](ComponentId component) { return keep(problem.components[component]); });
}

Target Target::without(const Problem& problem, const Target& part) const {
  return part.is_empty() ? *this : select(problem, *this, [&](ComponentId component) { return !part.has(component); });
}

std::vector<Hazard> closed_form_bounds(const Problem& problem, const Target& target, const Blocks& blocks,
                                       Runtime& runtime) {
  return runtime.map(blocks, [&](const Block& block) {
    HazardSum total(problem);
    for (const ConstraintId root : target.roots(problem, block)) total.add(root, target.ratio_bounds(problem, root));
    return total.bounds();
  });
}

Hazard closed_form_bounds(const Problem& problem, const Target& target, Runtime& runtime) {
  return sum(closed_form_bounds(problem, target, Blocks(target.size()), runtime));
}

Hazard opening_bounds(const Problem& problem, const Target& target, Runtime& runtime) {
  const Target witnessed = target.where(problem, [](const ComponentFacts& facts) { return facts.has_witness; });
  const Target rest = target.without(problem, witnessed);
  const Hazard bounds = closed_form_bounds(problem, witnessed, runtime);
  if (!target.is_whole(problem)) return rest.is_empty() ? bounds : Hazard::unknown();
  const Hazard likeliest{likeliest_hazard(problem, target), kInfinity};
  if (rest.is_empty()) return intersection(bounds, likeliest);
  const Hazard by_plain_lifts =
      rest.has_oracle(problem) ? Hazard::unknown() : closed_form_bounds(problem, rest, runtime);
  return intersection(bounds + intersection(by_plain_lifts, crude_bounds(problem, rest, runtime)), likeliest);
}

Wide Goal::allowed_width(Wide lower) const {
  // Ends a ratio (1 + e) / (1 - e) apart are both within e of their harmonic mean. The margin is for the last steps'
  // rounding.
  const double accuracy = epsilon * (1 - 1e-4);
  Wide whole = 2 * std::atanh(accuracy);
  if (quantity == Quantity::failure) {
    // With F = 1 - e^-H, the upper end may be F + G, G = F * 2e / (1 - e), whose hazard is H - ln(1 - G e^H).
    const Wide hazard = lower + others.lower;
    const Wide odds = hazard < kLinearBelow ? hazard : std::expm1(hazard.value());
    whole = hazard_of(odds * (2 * accuracy / (1 - accuracy)));
  }
  return whole.is_infinite() ? whole : std::max(excess(whole, others.width()) * share, interim_width);
}

}  // namespace lllcount
