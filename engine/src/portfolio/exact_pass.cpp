#include "portfolio/exact_pass.hpp"

#include <algorithm>
#include <atomic>

#include "exact/circuits.hpp"
#include "model/netlist.hpp"

namespace lllcount {
namespace {

constexpr double kUnrolling = 20;  // Steps for each wire of a circuit.

// In pairs, which keeps the factors of each multiplication alike in size.
mpz_class product(std::span<const mpz_class> factors) {
  if (factors.size() <= 1) return factors.empty() ? 1 : factors.front();
  return product(factors.first(factors.size() / 2)) * product(factors.subspan(factors.size() / 2));
}

// Within two roundoffs, since GMP truncates.
Wide to_wide(const mpz_class& number) {
  long exponent = 0;  // NOLINT(google-runtime-int): GMP's type
  const double mantissa = mpz_get_d_2exp(&exponent, number.get_mpz_t());
  return Wide::ldexp(mantissa, exponent);
}

ExactChance chance_of(const ExactCount& count) {
  const Wide all = to_wide(count.assignments);
  return {to_wide(count.solutions) / all, to_wide(count.assignments - count.solutions) / all, 5};
}

std::uint64_t steps_for(const ExactBudget& budget, double literals, double all_literals) {
  return static_cast<std::uint64_t>(std::min((budget.pool / all_literals + budget.per_literal) * literals, 1e18));
}

// Its literals, and a circuit's wires.
double size_of(const Constraint& constraint) {
  const bool is_circuit = constraint.payload != nullptr && constraint.payload->circuit;
  return static_cast<double>(1 + constraint.literals.size() +
                             (is_circuit ? constraint.payload->circuit->wires.size() : 0));
}

double size_of(const Problem& problem, ComponentId component) {
  double literals = 0;
  for (const ConstraintId id : problem.partition.members(component)) literals += size_of(problem.system()[id]);
  return literals;
}

struct BlockOutcome {
  std::vector<ComponentId> counted;
  Hazard hazard;
  mpz_class solutions = 1;
  double steps = 0;
};

}  // namespace

double ComponentCounter::literals_of(ComponentId component) const {
  if (problem_.components.size() == 1 && simplified_.payloads.empty())
    return static_cast<double>(simplified_.literals.size() + simplified_.size());
  double literals = 0;
  for (const ConstraintId id : problem_.partition.members(component))
    literals += size_of(simplified_[problem_.origin[id]]);
  return literals;
}

// In the file's order, whatever the other methods prefer.
void ComponentCounter::list_members(ComponentId component, std::vector<ConstraintId>& members) const {
  members.clear();
  for (const ConstraintId member : problem_.partition.members(component)) members.push_back(problem_.origin[member]);
  std::ranges::sort(members);
}

ExactForecast ComponentCounter::forecast(const Target& target, double steps) {
  ExactCounter counter(runtime_);
  ExactForecast total{0, 0};
  std::vector<ConstraintId> members;
  for (const ComponentId id : target.component_ids(problem_)) {
    if (has_callback(problem_, id) || steps < literals_of(id)) return {};
    list_members(id, members);
    const Countable part(simplified_, members, problem_.components[id].has_oracle);
    const ExactForecast own = counter.forecast(part.system(), part.all(), static_cast<std::uint64_t>(steps));
    if (!own.width) return {};
    total = {std::max(total.width, own.width), total.steps + own.steps};
    steps -= static_cast<double>(counter.steps());
  }
  return total;
}

ExactOutcome ComponentCounter::count(const Target& target, const ExactBudget& budget) {
  std::vector<ComponentId> ids = target.component_ids(problem_);
  double all_literals = 0;
  std::erase_if(ids, [&](ComponentId id) {
    const auto constraints = static_cast<double>(problem_.partition.members(id).size());
    if (has_callback(problem_, id) || constraints > budget.most_literals) return true;
    const double literals = literals_of(id);
    all_literals += literals > budget.most_literals ? 0 : literals;
    return literals > budget.most_literals;
  });

  const Blocks blocks(ids.size(), std::clamp<std::size_t>(ids.size() / 256, 1, 1024));
  std::atomic<std::size_t> done = 0;
  std::vector<BlockOutcome> parts = runtime_.map(blocks, [&](const Block& block) {
    runtime_.report("counting exactly", static_cast<double>(done++) / static_cast<double>(blocks.count()));
    ExactCounter counter(runtime_);
    BlockOutcome part;
    std::vector<ConstraintId> members;
    for (const ComponentId id : std::span(ids).subspan(block.first, block.last - block.first)) {
      const std::uint64_t steps = steps_for(budget, literals_of(id), all_literals);
      if (problem_.components[id].has_oracle && static_cast<double>(steps) < kUnrolling * literals_of(id)) continue;
      list_members(id, members);
      Countable component(simplified_, members, problem_.components[id].has_oracle);
      std::optional<ExactChance> chance;
      if (!in_integers_) {
        chance = component.chance(counter, steps);
      } else if (const auto count = component.count(counter, steps)) {
        part.solutions *= count->solutions;
        chance = chance_of(*count);
      }
      part.steps += static_cast<double>(std::min(component.steps(), steps));
      if (!chance) continue;
      part.counted.push_back(id);
      part.hazard += chance->hazard();
    }
    return part;
  });

  ExactOutcome outcome{{target.first, target.last, 0, std::vector<bool>(problem_.components.size())}, {}};
  std::vector<Hazard> hazards;
  for (BlockOutcome& part : parts) {
    for (const ComponentId id : part.counted) outcome.counted.components[id] = true;
    hazards.push_back(part.hazard);
    outcome.steps += part.steps;
    factors_.push_back(std::move(part.solutions));
  }
  outcome.hazard = sum(hazards);
  return outcome;
}

mpz_class ComponentCounter::solutions() const {
  const Variables& variables = simplified_.variables;
  std::vector<std::size_t> unused = variables.law_usage();
  std::vector<bool> occurs(variables.size());
  for (const Literal literal : simplified_.literals) occurs[literal.variable] = true;
  for (const Variable variable : id_range(0, variables.size())) {
    if (occurs[variable]) --unused[variables.law_of(variable)];
  }
  return product(factors_) * count_assignments(variables, unused);
}

ExactForecast MarginalCounter::forecast(const Target& target, double steps) {
  const ComponentId component = problem_.component_of(target.first);
  if (has_callback(problem_, component) || steps < size_of(problem_, component)) return {};
  const Countable part(problem_.system(), problem_.partition.members(component),
                       problem_.components[component].has_oracle);
  const ExactForecast one =
      ExactCounter(runtime_).forecast(part.system(), part.all(), static_cast<std::uint64_t>(steps));
  return {one.width, 2 * one.steps};
}

ExactOutcome MarginalCounter::count(const Target& target, const ExactBudget& budget) {
  const ConstraintId root = target.first;
  if (has_callback(problem_, problem_.component_of(root))) return {};
  const std::span<const ConstraintId> component = problem_.partition.members(problem_.component_of(root));
  if (static_cast<double>(component.size()) > budget.most_literals) return {};
  const double literals = size_of(problem_, problem_.component_of(root));
  const std::uint64_t steps = steps_for(budget, literals, literals);
  if (literals > std::min(budget.most_literals, static_cast<double>(steps))) return {};
  const Countable part(problem_.system(), component, problem_.components[problem_.component_of(root)].has_oracle);
  const ConstraintId asked =
      part.all()[static_cast<std::size_t>(std::ranges::find(component, root) - component.begin())];
  std::vector<ConstraintId> others;
  std::ranges::remove_copy(part.all(), std::back_inserter(others), asked);

  ExactCounter counter(runtime_);
  const auto violated = counter.chance(part.system(), {&asked, 1}, others, steps);
  const auto holding = violated ? counter.chance(part.system(), {}, part.all(), steps) : std::nullopt;
  if (!violated || !holding) return {{}, {}, static_cast<double>(steps)};
  if (violated->happens.is_zero() && holding->happens.is_zero()) return {target, Hazard::unknown()};
  // r = v / (v + h), and so -ln(1 - r) = ln(1 + v / h), with no subtraction. A circuit's gates cancel.
  const Wide odds = violated->happens / holding->happens;
  const Wide hazard = odds < kLinearBelow ? odds : odds > 0x1p60 ? odds.ln() : std::log1p(odds.value());
  const double roundoffs =
      violated->roundoffs + holding->roundoffs + 2 * problem_.roundoffs * static_cast<double>(component.size());
  return {target, Hazard{hazard, hazard}.widened(roundoffs + 4)};
}

mpz_class count_assignments(const Variables& variables, std::span<const std::size_t> law_usage) {
  std::vector<mpz_class> powers;
  for (const LawId law : id_range(0, law_usage.size())) {
    const auto values = std::ranges::count_if(variables.law_chances(law), [](double chance) { return chance > 0; });
    mpz_ui_pow_ui(powers.emplace_back().get_mpz_t(), static_cast<std::size_t>(values), law_usage[law]);
  }
  return product(powers);
}

}  // namespace lllcount
