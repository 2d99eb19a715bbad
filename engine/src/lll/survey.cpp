#include "lll/passes.hpp"

#include <numeric>

#include "lll/conditional.hpp"
#include "lll/neighbours.hpp"
#include "lll/tuning.hpp"
#include "model/conditioning.hpp"

namespace lllcount {
namespace {

using namespace tuning::lll;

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
  Surveyor(Problem& problem, Survey& survey, std::span<const double> probabilities, const VariableSums& sums,
           const Runtime& runtime)
      : problem_(problem),
        survey_(survey),
        probabilities_(probabilities),
        sums_(sums),
        scanner_(problem),
        conditionals_(problem, runtime) {}

  // Returns whether the neighbours were listed.
  bool measure(ConstraintId id) {
    const std::span<const Literal> scope = problem_.system().scope(id);
    std::size_t visits = 0;
    for (const Literal literal : scope) visits += problem_.occurrences()[literal.variable].size();
    Local& local = problem_.locals[id];
    local = {probabilities_[id],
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
      const double probability = probabilities_[other];
      const double boosted = std::min(probability * overlap.boost, 1.0);
      mass += probability;
      conflict_mass += overlap.conflicts ? probability : 0;
      crowding += boosted;
      crowding_before += other < id ? boosted : 0;
      boost = std::max(boost, overlap.boost);
    }
    problem_.degrees[id] = neighbours.size();
    problem_.neighbour_masses[id] = rounded_up(mass);
    survey_.conflict_masses[id] = rounded_up(conflict_mass);
    // An oracle's probability is only an upper bound, so its ratio has no lower bound.
    if (is_opaque(problem_.system().kind(id))) return;
    local.crowding = rounded_up(crowding);
    local.crowding_before = rounded_up(crowding_before);
    local.boost = rounded_up(boost);
    if (!problem_.traits.empty()) tighten_crowdings(id, local, neighbours);
  }

  // Between nogoods the boost is exact. Between other kinds it is far too large, and the real probabilities take its
  // place.
  void tighten_crowdings(ConstraintId id, Local& local, const StackMap<Overlap>& neighbours) {
    double beyond_help = 0;
    for (const auto& [other, slot, overlap] : neighbours) {
      if (other < id && overlap.shared > kFewShared) beyond_help += quick_bound(other, overlap);
    }
    const double steps = kConditionalStepsEach + kConditionalSteps / static_cast<double>(problem_.size());
    conditionals_.given(id, beyond_help < 1 ? std::min(steps, kMostConditionalSteps) : 0);
    double crowding = 0;
    double crowding_before = 0;
    double assigned_crowding = 0;
    for (const auto& [other, slot, overlap] : neighbours) {
      const double quick = quick_bound(other, overlap);
      Conditional probability{quick, quick};
      if (is_worth_trying(id, other, overlap)) probability = conditionals_.of(other).value_or(probability);
      crowding += probability.mean;
      crowding_before += other < id ? probability.mean : 0;
      assigned_crowding += probability.worst;
    }
    local.crowding = rounded_up(crowding);
    local.crowding_before = rounded_up(crowding_before);
    problem_.traits[id].assigned_crowding = rounded_up(assigned_crowding);
  }

  // One value does not move the probability of a constraint that tells no values apart.
  [[nodiscard]] double quick_bound(ConstraintId other, const Overlap& overlap) const {
    const double boosted = probabilities_[other] * overlap.boost;
    if (problem_.traits[other].told_apart != 0) return std::min(boosted, 1.0);
    const System& system = problem_.system();
    return std::min(boosted * system.variables.probability(system.scope(other).front().variable, 0), 1.0);
  }

  // False also where the quick bound is the real probability.
  [[nodiscard]] bool is_worth_trying(ConstraintId id, ConstraintId other, const Overlap& overlap) const {
    const Kind own = problem_.system().kind(id);
    const Kind kind = problem_.system().kind(other);
    if (overlap.shared > kFewShared || is_opaque(kind)) return false;
    if (problem_.traits[other].told_apart == 0) return overlap.shared > 1 && !forbids_only_equality(own);
    return own != Kind::nogood || kind != Kind::nogood;
  }

  Problem& problem_;
  Survey& survey_;
  std::span<const double> probabilities_;
  const VariableSums& sums_;
  NeighbourScanner scanner_;
  ConditionalProbabilities conditionals_;
};

constexpr auto kAddFacts = [](ComponentFacts& sum, const ComponentFacts& part) {
  sum.mass += part.mass;
  sum.max_probability = std::max(sum.max_probability, part.max_probability);
  sum.max_neighbour_mass = std::max(sum.max_neighbour_mass, part.max_neighbour_mass);
  sum.has_opaque = sum.has_opaque || part.has_opaque;
  sum.only_nogoods = sum.only_nogoods && part.only_nogoods;
  sum.has_few_violations = sum.has_few_violations && part.has_few_violations;
  sum.neighbour_pairs += part.neighbour_pairs;
  sum.shared_variables += part.shared_variables;
};

ComponentFacts facts_of_one(const Problem& problem, ConstraintId id) {
  const Local& local = problem.locals[id];
  const Kind kind = problem.system().kind(id);
  const double probability = id < problem.asserted ? local.probability : 0;
  return {.mass = probability,
          .max_probability = probability,
          .max_neighbour_mass = problem.neighbour_masses[id],
          .has_opaque = is_opaque(kind),
          .only_nogoods = kind == Kind::nogood,
          .has_few_violations = kind == Kind::nogood || forbids_only_equality(kind),
          .neighbour_pairs = static_cast<float>(problem.degrees[id]),
          .shared_variables = local.visits - static_cast<float>(local.width)};
}

// One task's findings.
struct Findings {
  double max_conflict_mass = 0;
  bool all_listed = true;
};

}  // namespace

Survey survey_neighbourhoods(Problem& problem, std::span<const double> probabilities, double budget, Runtime& runtime) {
  Survey survey;
  VariableSums sums;
  const auto literals = static_cast<double>(problem.system().literals.size());
  if (total_visits(problem, runtime) > budget + kVisitsPerLiteral * literals) {
    survey.visits_per_literal = kVisitsPerLiteral;
    sums = VariableSums(problem, probabilities, runtime);
  }
  survey.conflict_masses.resize(problem.size());
  problem.locals.resize(problem.size());
  problem.neighbour_masses.resize(problem.size());
  problem.degrees.resize(problem.size());

  const auto parts = runtime.map(Blocks(problem.size(), 512), [&](const Block& block) {
    Surveyor surveyor(problem, survey, probabilities, sums, runtime);
    Findings findings;
    for (const ConstraintId id : block.ids()) {
      if (problem.is_scattered) problem.indexed.prefetch_after(id, probabilities.data(), problem.asserted);
      if (!surveyor.measure(id)) findings.all_listed = false;
      if (problem.locals[id].visits > kLongScan || (id % 16 == 0 && !problem.system().only_nogoods()))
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
