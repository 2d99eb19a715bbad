// An order for constraints that lie along a line or a grid, but are listed at random.
#pragma once

#include <array>

#include "model/indexed.hpp"
#include "support/rows.hpp"

namespace lllcount {

// For each constraint, enough of its neighbours to reach the others. Some may stand twice.
using Links = Rows<ConstraintId>;

// Lists them for one constraint after another.
class Linker {
 public:
  explicit Linker(const Indexed& indexed) : indexed_(indexed) {}

  // Returns the number found so far.
  std::size_t link(ConstraintId id);
  [[nodiscard]] std::span<const ConstraintId> found() const { return std::span(found_).first(size_); }

 private:
  const Indexed& indexed_;
  std::vector<ConstraintId> found_;
  std::size_t size_ = 0;
  std::array<std::uint64_t, 128> recent_{};  // Pairs of a constraint and a link, which spare most repeats.
};

// All constraints, region by region, each region breadth first. The earlier neighbours of a constraint then lie on
// one side of it, and near it in memory.
Buffer<ConstraintId> local_order(const Links& links, Runtime& runtime);

}  // namespace lllcount
