// The indicator of one 2-tree: given that its constraints are violated, do its free neighbours hold?
#pragma once

#include <span>
#include <vector>

#include "analysis/problem.hpp"
#include "model/kinds.hpp"
#include "randomized/sliced.hpp"
#include "runtime/stream.hpp"
#include "support/stack_map.hpp"

namespace lllcount {

class SurvivalTest {
 public:
  SurvivalTest(const System& system, const Runtime& runtime) : system_(system), runtime_(runtime) {}

  // In how many of `samples` independent assignments that violate all of `tree` do all of `free` hold?
  // The constraints of `tree` share no variable.
  std::uint64_t count(std::span<const ConstraintId> tree, std::span<const ConstraintId> free, std::uint64_t samples,
                      Stream& stream);

  // The same distribution, one sample at a time, for constraints of any kind.
  std::uint64_t count_plainly(std::span<const ConstraintId> tree, std::span<const ConstraintId> free,
                              std::uint64_t samples, Stream& stream);

 private:
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};

  // A variable is either pinned to `value`, or has a list of ranges, of which this is the newest.
  struct Known {
    Value value;
    std::uint32_t range;
  };
  struct RangeLink {
    Value value;
    std::uint32_t next;
  };

  bool compile(ConstraintId id);
  std::uint32_t range_of(Literal literal, std::uint32_t position);
  bool holds(ConstraintId id, Stream& stream);

  const System& system_;
  const Runtime& runtime_;
  std::size_t drawn_ = 0;  // Variables, since the last check for a stop.
  SlicedKernel kernel_ = sliced_kernels().back();
  StackMap<Known> known_;
  SlicedAtoms atoms_;
  std::vector<RangeLink> links_;
  std::vector<ViolationSampler> samplers_;
  std::vector<Value> values_;
};

}  // namespace lllcount
