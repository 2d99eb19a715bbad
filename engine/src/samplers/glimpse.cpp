#include "samplers/glimpse.hpp"

#include <algorithm>

#include "model/kinds/probabilities.hpp"
#include "samplers/factory.hpp"

namespace lllcount::samplers {

bool Glimpse::reveal_violation(ConstraintId id) {
  const double probability = scene_.probability(id);
  if (!stream_.happens(kLllWeight * probability)) return false;
  const Scene::Mark mark = scene_.mark();
  if (confirms(id, probability, true)) return true;
  scene_.undo_to(mark);
  return false;
}

// A constraint above its cap has more variables assigned, until the assigned values decide it or it is unlikely again.
std::optional<ConstraintId> Glimpse::first_violated(const Ids& ids, bool reveals) {
  Ids open;
  std::vector<double> probabilities;
  std::vector<Variable> to_assign;
  std::optional<ConstraintId> certain;
  for (const ConstraintId id : ids) {
    const double probability = scene_.probability(id);
    if (probability == kCertain) {
      certain = id;
      break;
    }
    if (probability > scene_.cap(id) || (reveals && scene_.probability(id, Scene::Side::own) > scene_.cap(id))) {
      list_variables_to_assign(id, to_assign);
    }
    if (probability == 0) {
      scene_.switch_over(id);
    } else {
      open.push_back(id);
      probabilities.push_back(probability);
    }
  }
  if (!to_assign.empty()) {
    std::ranges::sort(to_assign);
    to_assign.erase(std::unique(to_assign.begin(), to_assign.end()), to_assign.end());
    const std::optional<ConstraintId> violated = assign_and_test(to_assign, open, reveals);
    return violated ? violated : certain;
  }
  for (std::size_t index = 0; index < open.size(); ++index) {
    if (stream_.happens(kLllWeight * probabilities[index]) && confirms_alone(open[index], probabilities[index]))
      return open[index];
    scene_.switch_over(open[index]);
  }
  return certain;
}

// Enough to satisfy a nogood or a not-all-equal constraint half of the time, as a rule. Other kinds get all.
void Glimpse::list_variables_to_assign(ConstraintId id, std::vector<Variable>& variables) const {
  const System& system = scene_.system();
  double all_match = 1;
  for (const Literal literal : system.scope(id)) {
    if (!scene_.is_open(literal.variable)) continue;
    variables.push_back(Variable{literal.variable});
    if (system.kind(id) == Kind::nogood) all_match *= system.variables.probability(literal.variable, literal.value);
    if (system.kind(id) == Kind::not_all_equal)
      all_match *= std::ranges::max(system.variables.probabilities(literal.variable));
    if (all_match <= 0.5) return;
  }
}

// Without the constraints on them the variables are free, and putting those back is a rejection.
std::optional<ConstraintId> Glimpse::assign_and_test(std::span<const Variable> variables, const Ids& ids,
                                                     bool reveals) {
  const Scene::Level level(scene_);
  Ids all = scene_.asserted_on(variables);
  const auto neighbours = std::ssize(all);
  for (const ConstraintId id : all) scene_.switch_over(id);
  all.insert(all.end(), ids.begin(), ids.end());
  for (const Scene::Mark mark = scene_.mark();; scene_.undo_to(mark)) {
    for (const Variable variable : variables) scene_.assign(variable, prior_.draw(variable, stream_));
    const std::optional<ConstraintId> violated = first_violated(all, reveals);
    if (!violated || std::count(all.begin(), all.begin() + neighbours, *violated) == 0) return violated;
  }
}

// With N the neighbours and E the rest, the probability asked for is P(N | violated, E) / (kLllWeight P(N | E)). The
// divisor is a product of terms 1 - r, with r at most a known x, and (1 - x) / (1 - r) is the probability that a loop
// ends at its head.
bool Glimpse::confirms(ConstraintId id, double probability, bool reveals) {
  const Scene::Level level(scene_);
  const std::vector<Variable> open = scene_.open_variables(id);
  const Ids neighbours = scene_.asserted_on(open);
  double lll_weight_left = kLllWeight;
  for (const ConstraintId neighbour : neighbours) {
    scene_.switch_over(neighbour);
    const double own = scene_.probability(neighbour);
    lll_weight_left *= 1 - kLllWeight * own;
    while (stream_.happens(kLllWeight * own)) {
      if (!confirms_alone(neighbour, own)) return false;
    }
  }
  if (!stream_.happens(1 / lll_weight_left)) return false;
  if (scene_.system().kind(id) == Kind::oracle) {
    const auto toss = [&, mark = scene_.mark()] {
      const bool is_violated = try_oracle(id, open);
      scene_.unassign_to(mark);
      return is_violated;
    };
    if (!toss_multiple(1 / probability, toss, stream_)) return false;
  }
  assign_violation(id, open);
  return !first_violated(neighbours, reveals);
}

bool Glimpse::confirms_alone(ConstraintId id, double probability) {
  const Scene::Mark mark = scene_.mark();
  const bool is_confirmed = confirms(id, probability, false);
  scene_.undo_to(mark);
  return is_confirmed;
}

bool Glimpse::try_oracle(ConstraintId id, std::span<const Variable> open) {
  for (const Variable variable : open) scene_.assign(variable, prior_.draw(variable, stream_));
  return scene_.probability(id) == kCertain;
}

// By the variables' own distributions, given that the constraint is violated.
void Glimpse::assign_violation(ConstraintId id, std::span<const Variable> open) {
  const Constraint constraint = scene_.system()[id];
  if (constraint.kind == Kind::oracle) {
    for (const Scene::Mark mark = scene_.mark(); !try_oracle(id, open);) scene_.unassign_to(mark);
    return;
  }
  std::vector<double> shares;
  for (const Literal literal : constraint.literals) {
    if (!scene_.is_open(literal.variable)) continue;
    if (constraint.kind == Kind::nogood) {
      scene_.assign(literal.variable, literal.value);
      continue;
    }
    const Scene::Mark mark = scene_.mark();
    const std::span<const double> probabilities = scene_.system().variables.probabilities(literal.variable);
    shares.clear();
    double total = 0;
    for (const Value value : id_range(0, probabilities.size())) {
      scene_.assign(literal.variable, value);
      total += shares.emplace_back(probabilities[value] * std::min(scene_.probability(id), 1.0));
      scene_.unassign_to(mark);
    }
    scene_.assign(literal.variable,
                  index_at(total * stream_.uniform(), shares.size(), [&](Value value) { return shares[value]; }));
  }
}

}  // namespace lllcount::samplers
