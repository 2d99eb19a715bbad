// Exact probabilities of local events, remembered up to a renaming of their variables.
#pragma once

#include <optional>
#include <span>

#include "exact/exact.hpp"
#include "lll/shapes.hpp"
#include "methods/correlation_decay/meter.hpp"
#include "runtime/memo_cache.hpp"

namespace lllcount {

struct LocalMemo {
  std::optional<ExactProbability> probability;
  std::uint64_t steps = 0;
};

class LocalProbabilities {
 public:
  LocalProbabilities(const Problem& problem, std::span<const std::uint32_t> payload_classes,
                     MemoCache<LocalMemo>& cache)
      : problem_(problem), payload_classes_(payload_classes), cache_(cache) {}
  // A copy shares the cache, and has scratch of its own.
  LocalProbabilities(const LocalProbabilities& other)
      : LocalProbabilities(other.problem_, other.payload_classes_, other.cache_) {}
  LocalProbabilities& operator=(const LocalProbabilities&) = delete;
  ~LocalProbabilities() = default;

  // Bounds on P(all of `violated` are violated and all of `holding` hold) / p(violated[0]). Nothing if that takes
  // more work than `gain` warrants.
  std::optional<Interval> relative(std::span<const ConstraintId> violated, std::span<const ConstraintId> holding,
                                   double gain, ExpansionMeter& meter);

 private:
  LocalMemo look_up(std::span<const ConstraintId> violated, std::span<const ConstraintId> holding, unsigned budget_bits,
                    ExpansionMeter& meter);
  void describe(ConstraintId id, const Runtime& runtime);

  const Problem& problem_;
  std::span<const std::uint32_t> payload_classes_;
  MemoCache<LocalMemo>& cache_;
  std::optional<ExactCounter> counter_;
  StackSet names_;
  Words key_;
};

}  // namespace lllcount
