#include "analysis/survey.hpp"

#include <numeric>

#include "analysis/conditional.hpp"
#include "analysis/neighbours.hpp"
#include "model/pinned.hpp"
#include "runtime/fault_in.hpp"
#include "support/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::analysis;

constexpr float kUnknown = std::numeric_limits<float>::infinity();

// The occurrences that listing all neighbours would read.
double total_visits(const Problem& problem, Runtime& runtime) {
  const auto parts = runtime.map(Blocks(problem.system().variables.size(), 1U << 14U), [&](const Block& block) {
    double visits = 0;
    for (const Variable variable : block.ids()) {
      const auto size = static_cast<double>(problem.occurrences()[variable].size());
      visits += size * size;
    }
    return visits;
  });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

class Surveyor {
 public:
  Surveyor(Problem& problem, Survey& survey, std::span<const double> chances, const VariableSums& sums,
           const Runtime& runtime)
      : problem_(problem),
        survey_(survey),
        chances_(chances),
        sums_(sums),
        scanner_(problem),
        conditionals_(problem, runtime) {}

  // Returns whether the neighbours were listed.
  bool measure(ConstraintId id) {
    const std::span<const Literal> scope = problem_.system().scope(id);
    std::size_t visits = 0;
    for (const Literal literal : scope) visits += problem_.occurrences()[literal.variable].size();
    Local& local = problem_.locals[id];
    local = {chances_[id],
             1,
             kUnknown,
             kUnknown,
             kUnknown,
             static_cast<float>(visits),
             static_cast<std::uint32_t>(scope.size())};
    if (!survey_.is_crowded(local)) {
      list_neighbours(id, local);
      return true;
    }
    problem_.degrees[id] = static_cast<std::uint32_t>(std::min(visits - scope.size(), problem_.size() - 1));
    problem_.neighbour_masses[id] = rounded_up(sums_.over_neighbours(scope));
    survey_.conflict_masses[id] = rounded_up(sums_.over_conflicts(scope));
    return false;
  }

 private:
  void list_neighbours(ConstraintId id, Local& local) {
    double mass = 0;
    double conflict_mass = 0;
    double crowding = 0;
    double crowding_before = 0;
    double boost = 0;
    const StackMap<Overlap>& neighbours = scanner_.scan(id);
    for (const auto& [other, slot, overlap] : neighbours) {
      const double chance = chances_[other];
      const double boosted = std::min(chance * overlap.boost, 1.0);
      mass += chance;
      conflict_mass += overlap.conflicts ? chance : 0;
      crowding += boosted;
      crowding_before += other < id ? boosted : 0;
      boost = std::max(boost, overlap.boost);
    }
    problem_.degrees[id] = neighbours.size();
    problem_.neighbour_masses[id] = rounded_up(mass);
    survey_.conflict_masses[id] = rounded_up(conflict_mass);
    // An oracle's chance is only an upper bound, so its ratio has no lower bound.
    if (problem_.system().kind(id) == Kind::oracle) return;
    local.crowding = rounded_up(crowding);
    local.crowding_before = rounded_up(crowding_before);
    local.boost = rounded_up(boost);
    if (!problem_.traits.empty()) tighten_crowdings(id, local, neighbours);
  }

  // Between atoms the boost is exact. Between other kinds it is far too large, and the real chances take its place.
  void tighten_crowdings(ConstraintId id, Local& local, const StackMap<Overlap>& neighbours) {
    double beyond_help = 0;
    for (const auto& [other, slot, overlap] : neighbours) {
      if (other < id && overlap.shared > kFewShared) beyond_help += quick_bound(other, overlap);
    }
    const double steps = kConditionalStepsEach + kConditionalSteps / static_cast<double>(problem_.size());
    conditionals_.given(id, beyond_help < 1 ? std::min(steps, kMostConditionalSteps) : 0);
    double crowding = 0;
    double crowding_before = 0;
    double pinned_crowding = 0;
    for (const auto& [other, slot, overlap] : neighbours) {
      const double quick = quick_bound(other, overlap);
      Conditional chance{quick, quick};
      if (is_worth_trying(id, other, overlap)) chance = conditionals_.of(other).value_or(chance);
      crowding += chance.mean;
      crowding_before += other < id ? chance.mean : 0;
      pinned_crowding += chance.worst;
    }
    local.crowding = rounded_up(crowding);
    local.crowding_before = rounded_up(crowding_before);
    problem_.traits[id].pinned_crowding = rounded_up(pinned_crowding);
  }

  // One pin does not move the chance of a constraint that tells no values apart.
  [[nodiscard]] double quick_bound(ConstraintId other, const Overlap& overlap) const {
    const double boosted = chances_[other] * overlap.boost;
    if (problem_.traits[other].told_apart != 0) return std::min(boosted, 1.0);
    const System& system = problem_.system();
    return std::min(boosted * system.variables.chance(system.scope(other).front().variable, 0), 1.0);
  }

  // False also where the quick bound is the real chance.
  [[nodiscard]] bool is_worth_trying(ConstraintId id, ConstraintId other, const Overlap& overlap) const {
    const Kind own = problem_.system().kind(id);
    const Kind kind = problem_.system().kind(other);
    if (overlap.shared > kFewShared || kind == Kind::oracle) return false;
    if (problem_.traits[other].told_apart == 0) return overlap.shared > 1 && !forbids_only_equality(own);
    return own != Kind::atom || kind != Kind::atom;
  }

  Problem& problem_;
  Survey& survey_;
  std::span<const double> chances_;
  const VariableSums& sums_;
  NeighbourScanner scanner_;
  ConditionalChances conditionals_;
};

constexpr auto kAddFacts = [](ComponentFacts& sum, const ComponentFacts& part) {
  sum.mass += part.mass;
  sum.max_chance = std::max(sum.max_chance, part.max_chance);
  sum.max_neighbour_mass = std::max(sum.max_neighbour_mass, part.max_neighbour_mass);
  sum.has_oracle = sum.has_oracle || part.has_oracle;
  sum.only_atoms = sum.only_atoms && part.only_atoms;
  sum.has_few_violations = sum.has_few_violations && part.has_few_violations;
  sum.neighbour_pairs += part.neighbour_pairs;
  sum.shared_variables += part.shared_variables;
};

ComponentFacts facts_of_one(const Problem& problem, ConstraintId id) {
  const Local& local = problem.locals[id];
  const Kind kind = problem.system().kind(id);
  const double chance = id < problem.asserted ? local.chance : 0;
  return {.mass = chance,
          .max_chance = chance,
          .max_neighbour_mass = problem.neighbour_masses[id],
          .has_oracle = kind == Kind::oracle,
          .only_atoms = kind == Kind::atom,
          .has_few_violations = kind == Kind::atom || forbids_only_equality(kind),
          .neighbour_pairs = static_cast<float>(problem.degrees[id]),
          .shared_variables = local.visits - static_cast<float>(local.width)};
}

// One task's findings.
struct Findings {
  double max_conflict_mass = 0;
  bool all_listed = true;
};

}  // namespace

Survey survey_neighbourhoods(Problem& problem, std::span<const double> chances, double budget, Runtime& runtime) {
  Survey survey;
  VariableSums sums;
  const auto literals = static_cast<double>(problem.system().literals.size());
  if (total_visits(problem, runtime) > budget + kVisitsPerLiteral * literals) {
    survey.visits_per_literal = kVisitsPerLiteral;
    sums = VariableSums(problem, chances, runtime);
  }
  survey.conflict_masses.resize(problem.size());
  problem.locals.resize(problem.size());
  problem.neighbour_masses.resize(problem.size());
  problem.degrees.resize(problem.size());
  fault_in(problem.locals, runtime);

  const auto parts = runtime.map(Blocks(problem.size(), 512), [&](const Block& block) {
    Surveyor surveyor(problem, survey, chances, sums, runtime);
    Findings findings;
    for (const ConstraintId id : block.ids()) {
      if (problem.is_scattered) problem.indexed.prefetch_after(id, chances.data(), problem.asserted);
      if (!surveyor.measure(id)) findings.all_listed = false;
      if (problem.locals[id].visits > kLongScan || (id % 16 == 0 && !problem.system().only_atoms()))
        runtime.check_stop();
      findings.max_conflict_mass = std::max<double>(findings.max_conflict_mass, survey.conflict_masses[id]);
    }
    return findings;
  });
  for (const Findings& findings : parts) {
    survey.max_conflict_mass = std::max(survey.max_conflict_mass, findings.max_conflict_mass);
    if (!findings.all_listed) problem.degree_is_bound = true;
  }
  problem.partition.fold(
      2048, runtime, [&] { return [&](ConstraintId id) { return facts_of_one(problem, id); }; }, kAddFacts,
      [&](ComponentId component, const ComponentFacts& facts) { problem.components[component] = facts; });
  if (problem.asserted < problem.size()) {
    NeighbourScanner scanner(problem);
    for (const auto& neighbour : scanner.scan(problem.asserted)) ++problem.degrees[neighbour.key];
  }
  return survey;
}

}  // namespace lllcount
