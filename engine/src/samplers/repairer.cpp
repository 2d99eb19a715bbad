#include "samplers/repairer.hpp"

namespace lllcount::samplers {

std::uint64_t Repairer::repair(std::span<Value> assignment) {
  constexpr ConstraintId kAhead = 8;
  const System& system = scene_.system();
  scene_.start(assignment);
  std::uint64_t violations = 0;
  for (const ConstraintId id : id_range(0, system.size())) {
    if (id + kAhead < system.size()) {
      for (const Literal literal : system.scope(id + kAhead) | std::views::take(3))
        prefetch(&assignment[literal.variable]);
    }
    violations += add(id) ? 0 : 1;
  }
  return violations;
}

bool Repairer::add(ConstraintId id) {
  scene_.set_asserted(id, true);
  if (!scene_.assignment_violates(id)) return true;
  const Scene::Mark mark = scene_.mark();
  glimpse_.reveal(scene_.open_variables(id));
  scene_.set_asserted(id, false);
  carry_over(mark);
  scene_.set_asserted(id, true);
  return false;
}

void Repairer::remove(ConstraintId id) {
  scene_.set_asserted(id, false);
  const Scene::Mark mark = scene_.mark();
  if (glimpse_.reveal_violation(id)) carry_over(mark);
}

// The constraints that this changes are removed under the old values, and added again under the new.
void Repairer::carry_over(Scene::Mark mark) {
  const Scene::Level level(scene_);
  const std::span<Value> assignment = scene_.assignment();
  const std::vector<Setting> settings = scene_.partial_since(mark);
  std::vector<Variable> changed;
  for (const Setting setting : settings) {
    if (assignment[setting.variable] != setting.value) changed.push_back(setting.variable);
  }
  const std::vector<ConstraintId> ids = scene_.asserted_on(changed);
  scene_.keep_switches();

  scene_.unassign_to(mark);
  for (const Setting setting : settings) scene_.assign(setting.variable, assignment[setting.variable]);
  for (const ConstraintId id : ids) remove(id);
  scene_.unassign_to(mark);
  for (const Setting setting : settings) scene_.assign(setting.variable, assignment[setting.variable] = setting.value);
  for (const ConstraintId id : ids) add(id);
  scene_.unassign_to(mark);
}

}  // namespace lllcount::samplers
