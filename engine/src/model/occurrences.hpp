// For each variable, the constraints that it occurs in. This stands in for the dependency graph, which can be
// quadratic in the size of the instance.
#pragma once

#include <span>

#include "base/buffer.hpp"
#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

#pragma pack(push, 2)
struct Occurrence {
  ConstraintId constraint;
  Polarity value;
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

  // The same, but empty in place of a list of one, which saves a read from far away. Either way, kReadable entries may
  // be read from its start.
  static constexpr std::size_t kReadable = 4;
  [[nodiscard]] std::span<const Occurrence> shared(Variable variable) const {
    const std::uint32_t size = starts_[variable + 1] - starts_[variable];
    const std::uint32_t mask = 0U - std::uint32_t{size > 1};
    return {entries_.data() + (starts_[variable] & mask), size & mask};
  }

  // A list takes two dependent reads; these start them ahead of time.
  void prefetch_start(Variable variable) const { prefetch(&starts_[variable]); }
  void prefetch_list(Variable variable) const { prefetch_ends((*this)[variable]); }

 private:
  Buffer<std::uint32_t> starts_;
  Buffer<Occurrence> entries_;
};

}  // namespace lllcount
