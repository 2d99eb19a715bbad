// A long, narrow instance, cut across into strips that are counted exactly. docs/internals/strips.md has the argument.
//
// A strip is a range of consecutive constraints. Its seam is those with a neighbour before the range, and the rest is
// its interior. Interiors share no variable with each other, so they are brought in first, and then the seams in order.
#pragma once

#include <optional>
#include <vector>

#include "exact/exact.hpp"
#include "lll/target.hpp"

namespace lllcount::strips {

struct Bounded {
  NegLog neg_log;
  double steps = 0;
  bool is_counted = true;  // If not, the count passed its budget, and the bounds are the closed-form ones.
};

// One strip of Blocks(target.size(), length). The target must be whole components with a witness and no oracle.
class Strip {
 public:
  Strip(const Problem& problem, const Target& target, std::size_t length, std::size_t index, const Runtime& runtime);

  [[nodiscard]] std::size_t seam_size() const { return seam_.size(); }
  [[nodiscard]] std::size_t interior_size() const { return interior_.size(); }

  // Of the interior's first `most` constraints, by themselves. Both may take `steps_each` for each constraint counted.
  Bounded interior(double steps_each, std::size_t most = ~std::size_t{0});
  // Of the seam, given all interiors and the earlier seams.
  Bounded seam(double steps_each);

 private:
  [[nodiscard]] bool is_in_seam(ConstraintId id) const;
  [[nodiscard]] std::vector<ConstraintId> new_neighbours(std::span<const ConstraintId> ids, StackSet& seen) const;
  [[nodiscard]] ExtendedFloat weighted_mass(std::span<const ConstraintId> ids) const;
  [[nodiscard]] NegLog closed_form(std::span<const ConstraintId> ids) const;
  Bounded count(std::span<const ConstraintId> ids, double steps_each);

  const Problem& problem_;
  const Runtime& runtime_;
  std::size_t length_;
  std::size_t first_;
  std::optional<ExactCounter> counter_;
  std::vector<ConstraintId> seam_;
  std::vector<ConstraintId> interior_;
};

}  // namespace lllcount::strips
