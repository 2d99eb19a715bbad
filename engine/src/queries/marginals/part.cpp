#include "queries/marginals/part.hpp"

#include "base/stack_map.hpp"
#include "model/aig.hpp"

namespace lllcount::marginal_query {

Part Part::with_only(std::span<const ConstraintId> ids) const {
  if (ids.size() == system->size() && std::ranges::is_sorted(ids)) return *this;
  const Variables& variables = system->variables;
  const auto own = std::make_shared<System>();
  Part part{own, {}, counts_failures};
  StackSet names;
  StackMap<DistributionId> distributions;
  std::vector<Literal> scope;
  for (const ConstraintId id : ids) {
    const Constraint constraint = (*system)[id];
    scope.clear();
    for (const Literal literal : constraint.literals) {
      const auto [name, is_new] = names.insert(literal.variable);
      scope.push_back({name, literal.value});
      if (!is_new) continue;
      const DistributionId distribution = variables.distribution_of(literal.variable);
      const auto [place, is_new_distribution] = distributions.insert(distribution);
      if (is_new_distribution) distributions[place] = own->variables.intern(variables.weights_in(distribution));
      own->variables.add(1, distributions[place]);
      part.rows.push_back(rows[literal.variable]);
    }
    own->append(constraint.kind, scope, constraint.bound,
                constraint.payload != nullptr ? system->payloads[system->details[id].parameter] : nullptr);
  }
  return part;
}

std::vector<ConstraintId> Part::ids() const {
  const auto all = id_range(0, system->size());
  return {all.begin(), all.end()};
}

std::vector<Variable> Part::open_variables(const Ledger& ledger) const {
  std::vector<Variable> open;
  std::ranges::copy_if(id_range(0, rows.size()), std::back_inserter(open),
                       [&](Variable variable) { return ledger.is_open(rows[variable]); });
  return open;
}

Instance Part::instance() const {
  Instance instance;
  System& copy = InstanceAccess::system(instance) = *system;
  copy.counts_failures = counts_failures;
  copy.multiplier = nullptr;
  copy.names = nullptr;
  return instance;
}

Oracles oracles_of(const System& system, std::span<const ConstraintId> ids) {
  Oracles hardest = Oracles::none;
  for (const ConstraintId id : ids) {
    if (system.kind(id) != Kind::oracle) continue;
    hardest = std::max(hardest, system[id].payload->circuit ? Oracles::circuit : Oracles::callback);
  }
  return hardest;
}

double literals_of(const System& system, std::span<const ConstraintId> ids) {
  std::size_t literals = 0;
  for (const ConstraintId id : ids) {
    const Constraint constraint = system[id];
    const bool is_circuit = constraint.payload != nullptr && constraint.payload->circuit;
    literals += 1 + constraint.literals.size() + (is_circuit ? constraint.payload->circuit->wires.size() : 0);
  }
  return static_cast<double>(literals);
}

}  // namespace lllcount::marginal_query
