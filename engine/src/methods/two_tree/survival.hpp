// The indicator of one 2-tree: given that its constraints are violated, do its free neighbours hold?
#pragma once

#include <span>
#include <vector>

#include "base/stack_map.hpp"
#include "lll/problem.hpp"
#include "methods/two_tree/slicer.hpp"
#include "model/kinds.hpp"
#include "runtime/stream.hpp"

namespace lllcount {

class SurvivalTest {
 public:
  SurvivalTest(const Problem& problem, const Runtime& runtime)
      : system_(problem.system()), poll_(runtime), slicer_(problem, runtime) {}

  // In how many of `samples` independent assignments that violate all of `tree` do all of `free` hold?
  // The constraints of `tree` share no variable, and each of `free` shares one with them.
  std::uint64_t count(std::span<const ConstraintId> tree, std::span<const ConstraintId> free, std::uint64_t samples,
                      Stream& stream);

  // The same distribution, one sample at a time.
  std::uint64_t count_plainly(std::span<const ConstraintId> tree, std::span<const ConstraintId> free,
                              std::uint64_t samples, Stream& stream);

 private:
  bool holds(ConstraintId id, Stream& stream);

  const System& system_;
  StopPoll poll_;
  Slicer slicer_;
  StackMap<Value> known_;
  std::vector<ViolationSampler> samplers_;
  std::vector<Value> values_;
};

}  // namespace lllcount
