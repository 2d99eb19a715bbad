// For each variable, the constraints that it occurs in. This stands in for the dependency graph, which can be
// quadratic in the size of the instance.
#pragma once

#include <span>

#include "model/system.hpp"
#include "runtime/runtime.hpp"
#include "support/buffer.hpp"

namespace lllcount {

#pragma pack(push, 2)
struct Occurrence {
  ConstraintId constraint;
  Lean value;
};
#pragma pack(pop)

class Occurrences {
 public:
  Occurrences() = default;
  Occurrences(const System& system, Runtime& runtime);

  // In rising order of constraint.
  [[nodiscard]] std::span<const Occurrence> operator[](Variable variable) const {
    return {entries_.data() + starts_[variable], starts_[variable + 1] - starts_[variable]};
  }

  // A list takes two dependent reads; these start them ahead of time.
  void prefetch_start(Variable variable) const { prefetch(&starts_[variable]); }
  void prefetch_list(Variable variable) const {
    prefetch(entries_.data() + starts_[variable]);
    prefetch(entries_.data() + starts_[variable + 1]);
  }

 private:
  Buffer<std::uint32_t> starts_;
  Buffer<Occurrence> entries_;
};

}  // namespace lllcount
