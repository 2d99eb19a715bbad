// Turning a violated constraint and its neighbours, of any kind but oracles, into bit-sliced tests.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/stack_map.hpp"
#include "lll/problem.hpp"
#include "methods/two_tree/sliced.hpp"
#include "model/kinds.hpp"
#include "runtime/stream.hpp"

namespace lllcount {

// What drawing a constraint's variables takes, in draws of a Boolean one: each scans its domain.
inline std::size_t draw_cost(const System& system, ConstraintId id) {
  std::size_t cost = 0;
  for (const Literal literal : system.scope(id)) cost += 1 + system.variables.domain_size(literal.variable) / 8;
  return cost;
}

class Slicer {
 public:
  Slicer(const Problem& problem, const Runtime& runtime)
      : problem_(problem), system_(problem.system()), poll_(runtime) {}

  // In how many of `samples` independent assignments that violate `root` do these neighbours of it hold? Nothing, and
  // no use of the stream, if testing one sample at a time is cheaper.
  std::optional<std::uint64_t> count(ConstraintId root, std::span<const ConstraintId> neighbours, std::uint64_t samples,
                                     Stream& stream);

 private:
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};

  // A variable is either assigned to `value`, or has a list of ranges, of which this is the newest.
  struct Known {
    Value value;
    std::uint32_t range;
  };
  struct RangeLink {
    Value first;
    Value last;
    std::uint32_t next;
  };

  [[nodiscard]] bool has_alike_values(ConstraintId root, std::span<const ConstraintId> neighbours) const;
  void add_nogood(ConstraintId id, bool all_zero);
  bool add_tallies(ConstraintId id);
  std::uint32_t position_of(Variable variable);
  std::uint32_t range_of(Tallies::Event event, std::uint32_t position);
  void draw_root(ConstraintId root, std::uint64_t samples, Stream& stream);

  const Problem& problem_;
  const System& system_;
  StopPoll poll_;
  SlicedKernel kernel_ = sliced_kernels().back();
  StackMap<Known> known_;  // The root's variables come first, in its order.
  std::uint32_t root_width_ = 0;
  std::int64_t room_ = 0;  // The events that may still be added.
  SlicedTests tests_;
  std::vector<RangeLink> links_;  // One for each range.
  Tallies tallies_;
  ViolationSampler sampler_;
  std::vector<Value> values_;
};

}  // namespace lllcount
