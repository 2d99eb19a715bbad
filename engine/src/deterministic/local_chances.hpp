// Exact chances of local events, remembered up to a renaming of their variables.
#pragma once

#include <optional>
#include <span>

#include "analysis/shapes.hpp"
#include "deterministic/meter.hpp"
#include "exact/exact.hpp"
#include "runtime/memo_cache.hpp"

namespace lllcount {

struct LocalMemo {
  std::optional<ExactChance> chance;
  std::uint64_t steps = 0;
};

class LocalChances {
 public:
  LocalChances(const Problem& problem, std::span<const std::uint32_t> payload_classes, MemoCache<LocalMemo>& cache)
      : problem_(problem), payload_classes_(payload_classes), cache_(cache) {}
  // A copy shares the cache, and has scratch of its own.
  LocalChances(const LocalChances& other) : LocalChances(other.problem_, other.payload_classes_, other.cache_) {}
  LocalChances& operator=(const LocalChances&) = delete;
  ~LocalChances() = default;

  // Bounds on P(all of `violated` are violated and all of `holding` hold) / p(violated[0]). Nothing if that takes
  // more work than `gain` warrants.
  std::optional<Interval> relative(std::span<const ConstraintId> violated, std::span<const ConstraintId> holding,
                                   double gain, Meter& meter);

 private:
  LocalMemo look_up(std::span<const ConstraintId> violated, std::span<const ConstraintId> holding, unsigned budget_bits,
                    Meter& meter);
  void describe(ConstraintId id, const Runtime& runtime);

  const Problem& problem_;
  std::span<const std::uint32_t> payload_classes_;
  MemoCache<LocalMemo>& cache_;
  std::optional<ExactCounter> counter_;
  StackSet names_;
  Words key_;
};

}  // namespace lllcount
