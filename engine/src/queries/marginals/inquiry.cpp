#include "queries/marginals/inquiry.hpp"

#include <algorithm>

namespace lllcount::queries {

Inquiry::Inquiry(Prepared& instance, const Options& asked, MarginalBounds& bounds, Report& answer)
    : prepared(instance),
      runtime(instance.runtime()),
      options(asked),
      known(bounds),
      report(answer),
      delta(asked.delta),
      existence_(instance.component_count(), Existence::unknown) {
  // After simplification, every constraint that is not opaque can be violated.
  const System& system = prepared.system();
  const auto can_fail = [&](ConstraintId id) { return !is_opaque(system.kind(id)); };
  if (prepared.source().counts_failures && std::ranges::any_of(id_range(0, system.size()), can_fail)) {
    std::ranges::fill(existence_, Existence::proved);
  }
}

std::vector<Variable> Inquiry::open_variables(const Component& component) const {
  std::vector<Variable> open;
  std::ranges::copy_if(id_range(0, component.variables().size()), std::back_inserter(open),
                       [&](Variable own) { return known.is_open(row_of(component, own)); });
  return open;
}

Component Inquiry::open() const {
  const auto has_open_variable = [&](ConstraintId id) {
    return std::ranges::any_of(prepared.system().scope(id),
                               [&](Literal at) { return known.is_open(row_of(at.variable)); });
  };
  std::vector<ConstraintId> scratch;
  return prepared.whole().where(
      [&](ComponentId id) { return std::ranges::any_of(prepared.members(id, scratch), has_open_variable); });
}

Component Inquiry::unproved() const {
  return prepared.whole().where([&](ComponentId id) { return existence_[id] != Existence::proved; });
}

void Inquiry::note(std::span<const ComponentId> ids, Existence found) {
  for (const ComponentId id : ids) existence_[id] = std::max(existence_[id], found);
}

Existence Inquiry::existence() const {
  if (std::ranges::count(existence_, Existence::refuted) > 0) return Existence::refuted;
  return std::ranges::count(existence_, Existence::unknown) > 0 ? Existence::unknown : Existence::proved;
}

}  // namespace lllcount::queries
