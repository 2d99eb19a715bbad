// Just enough of the dependency graph to search it.
#pragma once

#include <array>
#include <span>

#include "model/indexed.hpp"
#include "runtime/rows.hpp"

namespace lllcount {

// For each constraint, enough of its neighbours to reach the others. Each link has its reverse. Some may stand twice,
// and some may lead back to the constraint itself.
using Links = Rows<ConstraintId>;

// Lists them for one constraint after another.
class Linker {
 public:
  explicit Linker(const Indexed& indexed) : indexed_(indexed) {}

  // Returns the number found so far.
  std::size_t link(ConstraintId id);
  [[nodiscard]] std::span<const ConstraintId> found() const { return std::span(found_).first(size_); }

 private:
  std::span<const Occurrence> gather(ConstraintId id);

  const Indexed& indexed_;
  Buffer<Occurrence> gathered_;
  Buffer<ConstraintId> found_;
  std::size_t size_ = 0;
  std::array<std::uint64_t, 128> recent_{};  // Pairs of a constraint and a link, which spare most repeats.
};

}  // namespace lllcount
