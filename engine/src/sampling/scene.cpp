#include "sampling/scene.hpp"

#include <algorithm>

#include "model/kinds.hpp"
#include "model/pinned.hpp"

namespace lllcount::sampling {
namespace {

constexpr double kStepsBetweenChecks = 1e5;

}  // namespace

Scene::Level::Level(Scene& scene) : scene_(scene) {
  if (scene.depth_ == scene.limits_.depth) throw Overrun();
  ++scene.depth_;
}

void Scene::start(std::span<Value> assignment) {
  assignment_ = assignment;
  is_asserted_.assign(system().size(), 0);
}

void Scene::charge(double steps) {
  steps_ += steps;
  if (steps_ < next_check_) return;
  if (steps_ > limits_.steps) throw Overrun();
  runtime_.check_stop();
  next_check_ = steps_ + kStepsBetweenChecks;
}

double Scene::chance(ConstraintId id, Side side) {
  const Constraint constraint = system()[id];
  Pins& pins = sides_[static_cast<std::size_t>(side)];
  charge(4 + static_cast<double>(constraint.literals.size()) / 2);
  Residual residual;
  for (const Literal literal : constraint.literals) {
    const std::uint32_t position = pins.values.find(literal.variable);
    if (position != StackMap<Value>::kAbsent)
      lllcount::pin(constraint.kind, residual, literal.value, pins.values[position]);
  }
  if (residual.pinned == 0) return caps_.chances[id];
  if (constraint.kind == Kind::oracle) return oracle_chance(id, pins);
  if (constraint.kind != Kind::atom) charge(chance_left_cost(constraint, system().variables) / 5);
  StopPoll poll(runtime_);
  return chance_left(constraint, system().variables, residual, pins, poll);
}

// A pin multiplies any chance by at most the inverse of its own.
double Scene::oracle_chance(ConstraintId id, Pins& pins) {
  double bound = caps_.chances[id];
  values_.clear();
  for (const Literal literal : system().scope(id)) {
    if (pins.is_open(literal)) continue;
    values_.push_back(pins.values[pins.values.find(literal.variable)]);
    bound /= system().variables.chance(literal.variable, values_.back());
  }
  if (values_.size() < system().scope(id).size()) return open_chance(bound);
  return is_violated(system()[id], values_) ? kCertain : 0;
}

bool Scene::assignment_violates(ConstraintId id) {
  const Constraint constraint = system()[id];
  if (constraint.kind == Kind::atom) {
    charge(3);
    return std::ranges::all_of(constraint.literals, [&](Literal at) { return assignment_[at.variable] == at.value; });
  }
  charge(3 + static_cast<double>(constraint.literals.size()) / 4);
  values_.resize(constraint.literals.size());
  std::ranges::transform(constraint.literals, values_.begin(), [&](Literal at) { return assignment_[at.variable]; });
  return is_violated(constraint, values_);
}

std::vector<Variable> Scene::open_variables(ConstraintId id) const {
  std::vector<Variable> open;
  for (const Literal literal : system().scope(id)) {
    if (is_open(literal.variable)) open.push_back(Variable{literal.variable});
  }
  return open;
}

void Scene::pin(Variable variable, Value value) {
  sides_[0].values[sides_[0].values.insert(variable).first] = value;
  sides_[1].values[sides_[1].values.insert(variable).first] = assignment_[variable];
}

std::vector<Setting> Scene::pins_since(Mark mark) const {
  std::vector<Setting> settings;
  for (const auto& entry : sides_[0].values | std::views::drop(mark.pins)) settings.push_back({entry.key, entry.item});
  return settings;
}

void Scene::unpin_to(Mark mark) {
  for (Pins& pins : sides_) pins.values.truncate(mark.pins);
}

std::vector<ConstraintId> Scene::asserted_on(std::span<const Variable> variables) {
  std::vector<ConstraintId> ids;
  seen_.clear();
  for (const Variable variable : variables) {
    charge(8 + static_cast<double>(indexed_.occurrences()[variable].size()));
    for (const Occurrence at : indexed_.occurrences()[variable]) {
      const ConstraintId id = at.constraint;
      if (is_asserted_[id] != 0 && seen_.insert(id).second) ids.push_back(id);
    }
  }
  return ids;
}

void Scene::undo_to(Mark mark) {
  unpin_to(mark);
  for (; switches_.size() > mark.switches; switches_.pop_back()) is_asserted_[switches_.back()] ^= 1U;
}

}  // namespace lllcount::sampling
