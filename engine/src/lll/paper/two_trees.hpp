// Canonical 2-trees (the paper's Algorithm 1), and the sub-instances that they live in.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "lll/paper/paper.hpp"

namespace lllcount::paper {

// In rising order, with none twice.
using Constraints = std::vector<ConstraintId>;

// The constraints that a marginal is conditioned on: a prefix less a few, so that its size does not grow with the
// formula. It never contains the marginal's root.
struct SubInstance {
  ConstraintId limit = 0;
  Constraints removed;

  // Less `more` too, which must be in rising order.
  [[nodiscard]] SubInstance without(std::span<const ConstraintId> more) const;
};

// A run of Algorithm 1. Distances are those within the sub-instance and the root.
class TwoTree {
 public:
  TwoTree(const Formula& formula, const SubInstance& others, ConstraintId root);

  // The run goes on while some constraint at distance 2 is not rejected, and decides on the lowest of them.
  [[nodiscard]] bool finished() const { return decided_ == candidates_.size(); }
  [[nodiscard]] ConstraintId candidate() const { return candidates_[decided_]; }
  void accept();
  void reject();

  // The root included.
  [[nodiscard]] const Constraints& members() const { return members_; }
  [[nodiscard]] const Constraints& rejected() const { return rejected_; }
  // The neighbours less the rejected set: a constraint that was rejected at distance 2 can become a neighbour later.
  [[nodiscard]] Constraints free_neighbours() const;
  // The members and the rejected set, less the root: the paper's c_1 to c_l.
  [[nodiscard]] Constraints not_free() const;
  // Everything within distance 2, less the root: the paper's d_1 to d_iota.
  [[nodiscard]] Constraints within_two() const;
  // (-1)^(size - 1).
  [[nodiscard]] double sign() const { return members_.size() % 2 == 1 ? 1 : -1; }

 private:
  void add_member(ConstraintId member);
  [[nodiscard]] Constraints sharing_a_variable(const Constraints& constraints) const;

  const Formula* formula_;
  const SubInstance* others_;
  ConstraintId root_;
  Constraints members_;
  Constraints neighbours_;
  Constraints rejected_;
  Constraints candidates_;
  std::size_t decided_ = 0;  // The candidates that have been rejected since the last member joined.
};

// Visits, once each and finished, the 2-trees of at most `max_size` members whose members other than the root all pass
// `may_join`. Each is the end of one run of Algorithm 1, so following both of its choices finds them all.
void for_each_two_tree(const Formula& formula, const SubInstance& others, ConstraintId root, std::size_t max_size,
                       const std::function<bool(ConstraintId)>& may_join,
                       const std::function<void(const TwoTree&)>& visit);

// Throws Error if a recursion is deeper than a thread's stack safely holds. Under the paper's condition none gets
// close.
void check_depth(unsigned depth);

}  // namespace lllcount::paper
