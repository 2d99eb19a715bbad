#include "samplers/scene.hpp"

#include <algorithm>

#include "model/conditioning.hpp"
#include "model/kinds.hpp"

namespace lllcount::samplers {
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

double Scene::probability(ConstraintId id, Side side) {
  const Constraint constraint = system()[id];
  PartialAssignment& partial = sides_[static_cast<std::size_t>(side)];
  charge(4 + static_cast<double>(constraint.literals.size()) / 2);
  Residual residual;
  for (const Literal literal : constraint.literals) {
    const std::uint32_t position = partial.values.find(literal.variable);
    if (position != StackMap<Value>::kAbsent)
      lllcount::assign(constraint.kind, residual, literal.value, partial.values[position]);
  }
  if (residual.assigned == 0) return caps_.probabilities[id];
  if (constraint.kind == Kind::oracle) return oracle_probability(id, partial);
  if (constraint.kind != Kind::nogood) charge(probability_left_cost(constraint, system().variables) / 5);
  StopPoll poll(runtime_);
  return probability_left(constraint, system().variables, residual, partial, poll);
}

// A value multiplies any probability by at most the inverse of its own.
double Scene::oracle_probability(ConstraintId id, PartialAssignment& partial) {
  double bound = caps_.probabilities[id];
  values_.clear();
  for (const Literal literal : system().scope(id)) {
    if (partial.is_open(literal)) continue;
    values_.push_back(partial.values[partial.values.find(literal.variable)]);
    bound /= system().variables.probability(literal.variable, values_.back());
  }
  if (values_.size() < system().scope(id).size()) return open_probability(bound);
  return is_violated(system()[id], values_) ? kCertain : 0;
}

bool Scene::assignment_violates(ConstraintId id) {
  const Constraint constraint = system()[id];
  if (constraint.kind == Kind::nogood) {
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

void Scene::assign(Variable variable, Value value) {
  sides_[0].values[sides_[0].values.insert(variable).first] = value;
  sides_[1].values[sides_[1].values.insert(variable).first] = assignment_[variable];
}

std::vector<Setting> Scene::partial_since(Mark mark) const {
  std::vector<Setting> settings;
  for (const auto& entry : sides_[0].values | std::views::drop(mark.partial))
    settings.push_back({entry.key, entry.item});
  return settings;
}

void Scene::unassign_to(Mark mark) {
  for (PartialAssignment& partial : sides_) partial.values.truncate(mark.partial);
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
  unassign_to(mark);
  for (; switches_.size() > mark.switches; switches_.pop_back()) is_asserted_[switches_.back()] ^= 1U;
}

}  // namespace lllcount::samplers
