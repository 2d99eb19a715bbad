#include "sampling/glimpse.hpp"

#include <algorithm>

#include "model/kinds/chances.hpp"
#include "sampling/factory.hpp"

namespace lllcount::sampling {

bool Glimpse::reveal_violation(ConstraintId id) {
  const double chance = scene_.chance(id);
  if (!stream_.happens(kLift * chance)) return false;
  const Scene::Mark mark = scene_.mark();
  if (confirms(id, chance, true)) return true;
  scene_.undo_to(mark);
  return false;
}

// A constraint above its cap has more variables pinned, until the pins decide it or it is unlikely again.
std::optional<ConstraintId> Glimpse::first_violated(const Ids& ids, bool reveals) {
  Ids open;
  std::vector<double> chances;
  std::vector<Variable> to_pin;
  std::optional<ConstraintId> certain;
  for (const ConstraintId id : ids) {
    const double chance = scene_.chance(id);
    if (chance == kCertain) {
      certain = id;
      break;
    }
    if (chance > scene_.cap(id) || (reveals && scene_.chance(id, Scene::Side::own) > scene_.cap(id))) {
      list_variables_to_pin(id, to_pin);
    }
    if (chance == 0) {
      scene_.switch_over(id);
    } else {
      open.push_back(id);
      chances.push_back(chance);
    }
  }
  if (!to_pin.empty()) {
    std::ranges::sort(to_pin);
    to_pin.erase(std::unique(to_pin.begin(), to_pin.end()), to_pin.end());
    const std::optional<ConstraintId> violated = pin_and_test(to_pin, open, reveals);
    return violated ? violated : certain;
  }
  for (std::size_t index = 0; index < open.size(); ++index) {
    if (stream_.happens(kLift * chances[index]) && confirms_alone(open[index], chances[index])) return open[index];
    scene_.switch_over(open[index]);
  }
  return certain;
}

// Enough to satisfy an atom or a not-all-equal constraint half of the time, as a rule. Other kinds get all.
void Glimpse::list_variables_to_pin(ConstraintId id, std::vector<Variable>& variables) const {
  const System& system = scene_.system();
  double all_match = 1;
  for (const Literal literal : system.scope(id)) {
    if (!scene_.is_open(literal.variable)) continue;
    variables.push_back(Variable{literal.variable});
    if (system.kind(id) == Kind::atom) all_match *= system.variables.chance(literal.variable, literal.value);
    if (system.kind(id) == Kind::not_all_equal)
      all_match *= std::ranges::max(system.variables.chances(literal.variable));
    if (all_match <= 0.5) return;
  }
}

// Without the constraints on them the variables are free, and putting those back is a rejection.
std::optional<ConstraintId> Glimpse::pin_and_test(std::span<const Variable> variables, const Ids& ids, bool reveals) {
  const Scene::Level level(scene_);
  Ids all = scene_.asserted_on(variables);
  const auto neighbours = std::ssize(all);
  for (const ConstraintId id : all) scene_.switch_over(id);
  all.insert(all.end(), ids.begin(), ids.end());
  for (const Scene::Mark mark = scene_.mark();; scene_.undo_to(mark)) {
    for (const Variable variable : variables) scene_.pin(variable, dealer_.deal(variable, stream_));
    const std::optional<ConstraintId> violated = first_violated(all, reveals);
    if (!violated || std::count(all.begin(), all.begin() + neighbours, *violated) == 0) return violated;
  }
}

// With N the neighbours and E the rest, the chance asked for is P(N | violated, E) / (kLift P(N | E)). The divisor is a
// product of terms 1 - r, with r at most a known x, and (1 - x) / (1 - r) is the chance that a loop ends at its head.
bool Glimpse::confirms(ConstraintId id, double chance, bool reveals) {
  const Scene::Level level(scene_);
  const std::vector<Variable> open = scene_.open_variables(id);
  const Ids neighbours = scene_.asserted_on(open);
  double lift_left = kLift;
  for (const ConstraintId neighbour : neighbours) {
    scene_.switch_over(neighbour);
    const double own = scene_.chance(neighbour);
    lift_left *= 1 - kLift * own;
    while (stream_.happens(kLift * own)) {
      if (!confirms_alone(neighbour, own)) return false;
    }
  }
  if (!stream_.happens(1 / lift_left)) return false;
  if (scene_.system().kind(id) == Kind::oracle) {
    const auto toss = [&, mark = scene_.mark()] {
      const bool is_violated = try_oracle(id, open);
      scene_.unpin_to(mark);
      return is_violated;
    };
    if (!toss_multiple(1 / chance, toss, stream_)) return false;
  }
  pin_violation(id, open);
  return !first_violated(neighbours, reveals);
}

bool Glimpse::confirms_alone(ConstraintId id, double chance) {
  const Scene::Mark mark = scene_.mark();
  const bool is_confirmed = confirms(id, chance, false);
  scene_.undo_to(mark);
  return is_confirmed;
}

bool Glimpse::try_oracle(ConstraintId id, std::span<const Variable> open) {
  for (const Variable variable : open) scene_.pin(variable, dealer_.deal(variable, stream_));
  return scene_.chance(id) == kCertain;
}

// By the variables' own laws, given that the constraint is violated.
void Glimpse::pin_violation(ConstraintId id, std::span<const Variable> open) {
  const Constraint constraint = scene_.system()[id];
  if (constraint.kind == Kind::oracle) {
    for (const Scene::Mark mark = scene_.mark(); !try_oracle(id, open);) scene_.unpin_to(mark);
    return;
  }
  std::vector<double> shares;
  for (const Literal literal : constraint.literals) {
    if (!scene_.is_open(literal.variable)) continue;
    if (constraint.kind == Kind::atom) {
      scene_.pin(literal.variable, literal.value);
      continue;
    }
    const Scene::Mark mark = scene_.mark();
    const std::span<const double> chances = scene_.system().variables.chances(literal.variable);
    shares.clear();
    double total = 0;
    for (const Value value : id_range(0, chances.size())) {
      scene_.pin(literal.variable, value);
      total += shares.emplace_back(chances[value] * std::min(scene_.chance(id), 1.0));
      scene_.unpin_to(mark);
    }
    scene_.pin(literal.variable,
               index_at(total * stream_.uniform(), shares.size(), [&](Value value) { return shares[value]; }));
  }
}

}  // namespace lllcount::sampling
