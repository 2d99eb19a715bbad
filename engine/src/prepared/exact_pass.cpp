#include "prepared/exact_pass.hpp"

#include <algorithm>
#include <atomic>
#include <map>
#include <numeric>

#include "exact/tseitin.hpp"
#include "model/aig.hpp"
#include "prepared/shape_memo.hpp"

namespace lllcount {
namespace {

constexpr double kUnrolling = 20;  // Steps for each wire of a circuit.

// Within two roundoffs, since GMP truncates.
ExtendedFloat to_extended(const mpz_class& number) {
  long exponent = 0;  // NOLINT(google-runtime-int): GMP's type
  const double mantissa = mpz_get_d_2exp(&exponent, number.get_mpz_t());
  return ExtendedFloat::ldexp(mantissa, exponent);
}

ExactProbability probability_of(const ExactCount& count) {
  const ExtendedFloat all = to_extended(count.assignments);
  return {to_extended(count.solutions) / all, to_extended(count.assignments - count.solutions) / all, 5};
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

struct ComponentOutcome {
  std::optional<NegLog> neg_log;
  mpz_class solutions;  // If it is counted in integers.
  double steps = 0;
};

ComponentOutcome count_component(TseitinEncoding component, ExactCounter& counter, std::uint64_t steps,
                                 bool in_integers) {
  ComponentOutcome outcome;
  if (!in_integers) {
    if (const auto probability = component.probability(counter, steps)) outcome.neg_log = probability->neg_log();
  } else if (auto count = component.count(counter, steps)) {
    outcome.neg_log = probability_of(*count).neg_log();
    outcome.solutions = std::move(count->solutions);
  }
  outcome.steps = static_cast<double>(std::min(component.steps(), steps));
  return outcome;
}

// For each distribution, the number of variables that have it and occur in no constraint.
std::vector<std::size_t> unused_by_distribution(const System& system, Runtime& runtime) {
  const Variables& variables = system.variables;
  const Blocks blocks(variables.size(), 1U << 15U);
  Buffer<std::uint8_t> occurs(variables.size());
  runtime.for_each(blocks, [&](const Block& block) { std::fill(&occurs[block.first], occurs.data() + block.last, 0); });
  runtime.for_each(Blocks(system.literals.size(), 1U << 14U), [&](const Block& block) {
    for (const std::size_t at : block.ids()) {
      std::atomic_ref(occurs[system.literals[at].variable]).store(1, std::memory_order_relaxed);
    }
  });
  const auto found = runtime.map(blocks, [&](const Block& block) {
    std::map<DistributionId, std::size_t> counts;
    for (const Variable variable : block.ids()) {
      if (occurs[variable] == 0) ++counts[variables.distribution_of(variable)];
    }
    return counts;
  });
  std::vector<std::size_t> unused(variables.set_aside().begin(), variables.set_aside().end());
  unused.resize(variables.distribution_count());
  for (const auto& [distribution, count] : found | std::views::join) unused[distribution] += count;
  return unused;
}

struct BlockOutcome {
  std::vector<ComponentId> uncounted;
  NegLog neg_log;
  mpz_class solutions = 1;
  double steps = 0;
};

}  // namespace

void ComponentCounter::measure_components() {
  if (!literals_.empty()) return;
  Buffer<double> literals(problem_.components.size(),
                          static_cast<double>(simplified_.literals.size() + simplified_.size()));
  if (literals.size() > 1 || !simplified_.payloads.empty()) {
    problem_.partition.fold(
        2048, runtime_, [&] { return [&](ConstraintId id) { return size_of(simplified_[problem_.origin[id]]); }; },
        [](double& sum, double part) { sum += part; }, [&](ComponentId id, double sum) { literals[id] = sum; });
  }
  literals_ = std::move(literals);
}

// A tiny component takes less time to count than its scattered constraints take to fetch, one read after another.
void ComponentCounter::prefetch_members(std::span<const ComponentId> coming) const {
  coming = coming.first(std::min(coming.size(), kBurst));
  const auto for_members = [&](const auto& visit) {
    for (const ComponentId component : coming) {
      std::ranges::for_each(problem_.partition.members(component) | std::views::take(8), visit);
    }
  };
  for_members([&](ConstraintId id) { prefetch(&problem_.origin[id]); });
  for_members([&](ConstraintId id) { prefetch(&simplified_.starts[problem_.origin[id]]); });
  for_members([&](ConstraintId id) { prefetch_ends(simplified_.scope(problem_.origin[id])); });
}

// In the file's order, whatever the other methods prefer.
void ComponentCounter::list_members(ComponentId component, std::vector<ConstraintId>& members) const {
  members.clear();
  for (const ConstraintId member : problem_.partition.members(component)) members.push_back(problem_.origin[member]);
  std::ranges::sort(members);
}

ExactForecast ComponentCounter::forecast(const Target& target, double steps) {
  measure_components();
  ExactCounter counter(runtime_);
  ExactForecast total{0, 0};
  std::vector<ConstraintId> members;
  for (const ComponentId id : target.component_ids(problem_)) {
    if (has_callback(problem_, id) || steps < literals_[id]) return {};
    list_members(id, members);
    const TseitinEncoding part(simplified_, members, problem_.components[id].has_oracle);
    const ExactForecast own = counter.forecast(part.system(), part.all(), static_cast<std::uint64_t>(steps));
    if (!own.width) return {};
    total = {std::max(total.width, own.width), total.steps + own.steps};
    steps -= static_cast<double>(counter.steps());
  }
  return total;
}

ExactOutcome ComponentCounter::count(const Target& target, const ExactBudget& budget) {
  measure_components();
  const bool has_oracles = !simplified_.payloads.empty();
  const auto is_worth_trying = [&](ComponentId id) {
    return literals_[id] <= budget.most_literals && !(has_oracles && has_callback(problem_, id));
  };
  const Target tried = target.where(problem_, is_worth_trying, runtime_);
  const Buffer<ComponentId> ids = tried.component_ids(problem_, runtime_);
  const std::vector<double> literals = runtime_.map(Blocks(ids.size()), [&](const Block& block) {
    double sum = 0;
    for (const std::size_t place : block.ids()) sum += literals_[ids[place]];
    return sum;
  });
  const double all_literals = std::reduce(literals.begin(), literals.end());

  const Blocks blocks(ids.size(), std::clamp<std::size_t>(ids.size() / 256, 1, 512));
  std::atomic<std::size_t> done = 0;
  std::vector<BlockOutcome> parts = runtime_.map(blocks, [&](const Block& block) {
    runtime_.report("counting exactly", static_cast<double>(done++) / static_cast<double>(blocks.count()));
    ExactCounter counter(runtime_);
    BlockOutcome part;
    std::vector<ConstraintId> members;
    std::vector<NegLog> neg_logs;
    ShapeMemo<ComponentOutcome> memo;
    for (const std::size_t place : block.ids()) {
      if ((place - block.first) % kBurst == 0) prefetch_members(std::span(ids).subspan(place));
      const ComponentId id = ids[place];
      const bool has_circuit = has_oracles && problem_.components[id].has_oracle;
      const std::uint64_t steps = steps_for(budget, literals_[id], all_literals);
      if (has_circuit && static_cast<double>(steps) < kUnrolling * literals_[id]) {
        part.uncounted.push_back(id);
        continue;
      }
      list_members(id, members);
      const ComponentOutcome& outcome = memo.of(simplified_, members, [&] {
        return count_component({simplified_, members, has_circuit}, counter, steps, in_integers_);
      });
      part.steps += outcome.steps;
      if (!outcome.neg_log) {
        part.uncounted.push_back(id);
        continue;
      }
      neg_logs.push_back(*outcome.neg_log);
      if (in_integers_) part.solutions *= outcome.solutions;
    }
    part.neg_log = sum(neg_logs);
    return part;
  });

  ExactOutcome outcome{tried, {}};
  outcome.counted.components.resize(problem_.components.size(), true);  // Empty would stand for all.
  std::vector<NegLog> neg_logs;
  for (BlockOutcome& part : parts) {
    for (const ComponentId id : part.uncounted) outcome.counted.components.reset(id);
    neg_logs.push_back(part.neg_log);
    outcome.steps += part.steps;
    factors_.push_back(std::move(part.solutions));
  }
  outcome.neg_log = sum(neg_logs);
  return outcome;
}

Factors ComponentCounter::solutions() && {
  Factors unused = count_assignments(simplified_.variables, unused_by_distribution(simplified_, runtime_));
  std::ranges::move(unused, std::back_inserter(factors_));
  return std::move(factors_);
}

ExactForecast MarginalCounter::forecast(const Target& target, double steps) {
  const ComponentId component = problem_.component_of(target.first);
  if (has_callback(problem_, component) || steps < size_of(problem_, component)) return {};
  const TseitinEncoding part(problem_.system(), problem_.partition.members(component),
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
  const TseitinEncoding part(problem_.system(), component, problem_.components[problem_.component_of(root)].has_oracle);
  const ConstraintId asked =
      part.all()[static_cast<std::size_t>(std::ranges::find(component, root) - component.begin())];
  std::vector<ConstraintId> others;
  std::ranges::remove_copy(part.all(), std::back_inserter(others), asked);

  ExactCounter counter(runtime_);
  const auto violated = counter.probability(part.system(), {&asked, 1}, others, steps);
  const auto holding = violated ? counter.probability(part.system(), {}, part.all(), steps) : std::nullopt;
  if (!violated || !holding) return {{}, {}, static_cast<double>(steps)};
  if (violated->happens.is_zero() && holding->happens.is_zero()) return {target, NegLog::unknown()};
  // r = v / (v + h), and so -ln(1 - r) = ln(1 + v / h), with no subtraction. A circuit's gates cancel.
  const ExtendedFloat odds = violated->happens / holding->happens;
  const ExtendedFloat neg_log = odds < kLinearBelow ? odds : odds > 0x1p60 ? odds.ln() : std::log1p(odds.value());
  const double roundoffs =
      violated->roundoffs + holding->roundoffs + 2 * problem_.roundoffs * static_cast<double>(component.size());
  return {target, NegLog{neg_log, neg_log}.widened(roundoffs + 4)};
}

Factors count_assignments(const Variables& variables, std::span<const std::size_t> distribution_usage) {
  Factors powers;
  for (const DistributionId distribution : id_range(0, distribution_usage.size())) {
    const auto values = std::ranges::count_if(variables.probabilities_in(distribution),
                                              [](double probability) { return probability > 0; });
    mpz_ui_pow_ui(powers.emplace_back().get_mpz_t(), static_cast<std::size_t>(values),
                  distribution_usage[distribution]);
  }
  return powers;
}

}  // namespace lllcount
