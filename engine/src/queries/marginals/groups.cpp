#include "queries/marginals/groups.hpp"

namespace lllcount::marginal_query {

Groups::Groups(const Part& whole, const Indexed& indexed, Runtime& runtime) : whole_(whole) {
  if (whole.counts_failures) {
    all_ = whole.ids();
  } else if (indexed.size() > 0) {
    components_ = Partition(indexed, runtime);
  }
  existence_.resize(whole.counts_failures ? 1 : components_.count(), Existence::unknown);
  for (const GroupId group : id_range(0, existence_.size())) {
    literals_.push_back(literals_of(*whole.system, members(group)));
  }
  if (!whole.counts_failures) return;
  // After simplification, every constraint but an oracle can be violated.
  const auto can_fail = [&](ConstraintId id) { return whole.system->kind(id) != Kind::oracle; };
  if (std::ranges::any_of(all_, can_fail)) existence_.front() = Existence::proved;
  if (all_.empty()) existence_.front() = Existence::refuted;
}

double Groups::literals(std::span<const GroupId> groups) const {
  double sum = 0;
  for (const GroupId group : groups) sum += literals_[group];
  return sum;
}

std::vector<GroupId> Groups::open(const Ledger& ledger) const {
  const auto has_open_variable = [&](ConstraintId id) {
    return std::ranges::any_of(whole_.system->scope(id),
                               [&](Literal at) { return ledger.is_open(whole_.rows[at.variable]); });
  };
  std::vector<GroupId> groups;
  std::ranges::copy_if(id_range(0, existence_.size()), std::back_inserter(groups),
                       [&](GroupId group) { return std::ranges::any_of(members(group), has_open_variable); });
  return groups;
}

std::vector<GroupId> Groups::unproved() const {
  std::vector<GroupId> groups;
  std::ranges::copy_if(id_range(0, existence_.size()), std::back_inserter(groups),
                       [&](GroupId group) { return existence_[group] != Existence::proved; });
  return groups;
}

std::vector<ConstraintId> Groups::constraints(std::span<const GroupId> groups) const {
  if (groups.size() == existence_.size()) return whole_.ids();
  std::vector<ConstraintId> ids;
  for (const GroupId group : groups) std::ranges::copy(members(group), std::back_inserter(ids));
  std::ranges::sort(ids);
  return ids;
}

void Groups::note(std::span<const GroupId> groups, Existence existence) {
  for (const GroupId group : groups) existence_[group] = std::max(existence_[group], existence);
}

Existence Groups::existence() const {
  if (std::ranges::count(existence_, Existence::refuted) > 0) return Existence::refuted;
  return std::ranges::count(existence_, Existence::unknown) > 0 ? Existence::unknown : Existence::proved;
}

}  // namespace lllcount::marginal_query
