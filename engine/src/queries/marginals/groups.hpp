// The constraints in groups that do not bear on each other's variables: the components, or for failures all together.
#pragma once

#include <vector>

#include "model/partition.hpp"
#include "queries/marginals/part.hpp"

namespace lllcount::marginal_query {

using GroupId = std::uint32_t;

class Groups {
 public:
  // `indexed` is that of the part's system, which must outlive this.
  Groups(const Part& whole, const Indexed& indexed, Runtime& runtime);

  [[nodiscard]] const Part& whole() const { return whole_; }
  [[nodiscard]] std::span<const ConstraintId> members(GroupId group) const {
    return whole_.counts_failures ? std::span<const ConstraintId>(all_) : components_.members(group);
  }
  [[nodiscard]] GroupId group_of(ConstraintId id) const { return whole_.counts_failures ? 0 : components_.of(id); }
  [[nodiscard]] double literals(GroupId group) const { return literals_[group]; }
  [[nodiscard]] double literals(std::span<const GroupId> groups) const;

  // Those with a variable that is open, and those in which nothing is known to be counted.
  [[nodiscard]] std::vector<GroupId> open(const Ledger& ledger) const;
  [[nodiscard]] std::vector<GroupId> unproved() const;

  // In rising order.
  [[nodiscard]] std::vector<ConstraintId> constraints(std::span<const GroupId> groups) const;
  [[nodiscard]] Part part(std::span<const GroupId> groups) const { return whole_.with_only(constraints(groups)); }

  // What a route has found out about these together. Tasks may note different groups at once.
  void note(std::span<const GroupId> groups, Existence existence);
  [[nodiscard]] Existence existence() const;

 private:
  const Part& whole_;
  Partition components_;
  std::vector<ConstraintId> all_;
  std::vector<double> literals_;
  std::vector<Existence> existence_;
};

}  // namespace lllcount::marginal_query
