// Reading the dependency graph off the occurrence lists.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "base/stack_map.hpp"
#include "lll/problem.hpp"

namespace lllcount {

// A float that is at least `value`, with a margin that covers the rounding of any sum or product behind it.
inline float rounded_up(double value) {
  if (value == 0) return 0;
  if (!(value < 1e38)) return std::numeric_limits<float>::infinity();
  return static_cast<float>(std::max(value * (1 + 0x1p-20), 1e-37));
}

// Two constraints conflict on a variable if a change to it can move one towards violation and the other away.
inline bool conflict(Polarity a, Polarity b) { return a != b || a == kMixedPolarity; }

// The part of an occurrence list below `limit`.
inline std::span<const Occurrence> below(std::span<const Occurrence> list, ConstraintId limit) {
  if (list.size() > 16) {
    return {list.begin(), std::ranges::partition_point(list, [&](Occurrence at) { return at.constraint < limit; })};
  }
  std::size_t count = 0;
  for (const Occurrence at : list) count += at.constraint < limit ? 1 : 0;
  return list.first(count);
}

// The least of a variable's probabilities that is not zero.
double least_probability(std::span<const double> probabilities);

// A loop that reads more occurrences than this for one constraint checks for a stop after it.
inline constexpr float kLongScan = 8192;

// How a neighbour meets a constraint.
struct Overlap {
  double boost;          // A violation of the constraint multiplies the neighbour's probability by at most this.
  std::uint32_t shared;  // Variables.
  bool conflicts;
};

// Lists the asserted neighbours of one constraint after another, each once.
class NeighbourScanner {
 public:
  explicit NeighbourScanner(const Problem& problem) : problem_(problem) { window_.fill(kApart); }

  // Valid until the next call.
  const StackMap<Overlap>& scan(ConstraintId id);

 private:
  static constexpr std::uint32_t kWindow = 64;
  static constexpr Overlap kApart{1, 0, false};

  double least_probability_of(DistributionId distribution);
  bool scan_window(ConstraintId id);

  const Problem& problem_;
  StackMap<Overlap> found_;
  std::array<Overlap, kWindow> window_{};
  StackMap<double> least_by_distribution_;
};

// For each variable, a sum over the asserted constraints that it occurs in. Summing these over a constraint's
// variables takes time in its width, not its degree, at the price of counting a neighbour once a shared variable.
class VariableSums {
 public:
  VariableSums() = default;
  VariableSums(const Problem& problem, std::span<const double> terms, Runtime& runtime);

  // At least the sum of the terms of the constraint's neighbours, and of those that conflict with it.
  [[nodiscard]] double over_neighbours(std::span<const Literal> scope) const;
  [[nodiscard]] double over_conflicts(std::span<const Literal> scope) const;

 private:
  struct Sums {
    double first;  // Over the occurrences with the first one's polarity.
    double rest;
    Polarity first_polarity;
    Polarity rest_polarity;  // kMixedPolarity unless the rest all have one polarity.
  };
  Buffer<Sums> sums_;
};

// Lists the constraints within distance 2 of some centres, in a sub-instance.
class BallScanner {
 public:
  explicit BallScanner(const Problem& problem) : problem_(problem) {}

  // The sub-instance is the constraints below `limit` that are not in `removed`. The centres come first in members(),
  // whether they are in it or not, then their neighbours. With `radius` 1 that is all.
  void scan(std::span<const ConstraintId> centres, int radius, ConstraintId limit, const StackSet& removed);

  [[nodiscard]] const StackSet& members() const { return members_; }
  // The number of members at distance 0 or 1.
  [[nodiscard]] std::uint32_t near() const { return near_; }
  // The occurrences that the last scan read.
  [[nodiscard]] std::size_t visits() const { return visits_; }

 private:
  const Problem& problem_;
  StackSet members_;
  StackSet crossed_;
  std::uint32_t near_ = 0;
  std::size_t visits_ = 0;
};

}  // namespace lllcount
