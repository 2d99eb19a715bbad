#include "lll/passes.hpp"

#include <limits>

#include "model/conditioning.hpp"

namespace lllcount {
namespace {

constexpr double kNanosecondsPerStep = 5;

// The values whose weight is not the usual one. Any choice of that is sound; this one finds it if only one differs.
ValueSet odd_values(std::span<const double> weights) {
  const double usual = weights.size() > 1 && weights[0] == weights[1] ? weights[0] : weights.back();
  ValueSet odd = 0;
  for (Value value = 0; value < weights.size(); ++value) odd |= weights[value] == usual ? 0 : set_of(value);
  return odd;
}

ValueSet told_apart(const Constraint& constraint, const Variables& variables,
                    std::span<const ValueSet> odd_by_distribution) {
  const bool is_blind = forbids_only_equality(constraint.kind);
  ValueSet found = 0;
  for (const Literal literal : constraint.literals) {
    if (!is_blind) found |= literal.value < kRisingPolarity ? set_of(literal.value) : kAllValues;
    found |= odd_by_distribution[variables.distribution_of(literal.variable)];
    const std::size_t size = variables.domain_size(literal.variable);
    const std::size_t first_size = variables.domain_size(constraint.literals.front().variable);
    if (size != first_size) found |= values_from(std::min(size, first_size));
  }
  return found;
}

}  // namespace

void find_traits(Problem& problem, Runtime& runtime) {
  const System& system = problem.system();
  if (system.only_nogoods()) return;
  std::vector<ValueSet> odd_by_distribution(system.variables.distribution_count());
  runtime.for_each(Blocks(odd_by_distribution.size()), [&](const Block& block) {
    for (const DistributionId distribution : block.ids())
      odd_by_distribution[distribution] = odd_values(system.variables.weights_in(distribution));
  });
  problem.traits.resize(problem.size());
  runtime.for_each(Blocks(problem.size()), [&](const Block& block) {
    for (const ConstraintId id : block.ids()) {
      const double steps = 1 + probability_left_cost(system[id], system.variables) / kNanosecondsPerStep;
      problem.traits[id] = {told_apart(system[id], system.variables, odd_by_distribution),
                            static_cast<std::uint32_t>(std::min(steps, 1e9)), std::numeric_limits<float>::infinity()};
    }
  });
}

}  // namespace lllcount
