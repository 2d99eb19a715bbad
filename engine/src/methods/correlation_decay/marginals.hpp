// Certified bounds on single marginals, through the memo cache.
#pragma once

#include <array>
#include <optional>

#include "lll/shapes.hpp"
#include "lll/target.hpp"
#include "methods/correlation_decay/absorbing.hpp"
#include "methods/correlation_decay/conditioning.hpp"
#include "methods/correlation_decay/monotone_expander.hpp"
#include "methods/correlation_decay/nogood_expander.hpp"

namespace lllcount {

// What the tasks that work on one problem share.
struct ExpansionCache {
  ExpansionCache(const Problem& problem, std::size_t cache_bytes, bool whole_marginals, Runtime& runtime);

  bool is_repetitive;  // Whatever the size of the cache, so that plans do not depend on it.
  bool has_small_balls;
  std::vector<std::uint32_t> payload_classes;
  std::optional<Shapes> shapes;
  MemoCache<LocalMemo> local_probabilities;
  MemoCache<Expansion> marginals;
};

// One task's expanders. A question has one answer, to the bit, whatever the cache holds.
class MarginalBounder {
 public:
  MarginalBounder(const Problem& problem, ExpansionCache& memory, Runtime& runtime)
      : problem_(problem), memory_(memory), runtime_(runtime) {}

  // Past the step limit, only the fact that `steps` exceeds it is repeatable.
  Expansion bound(const Question& question, Policy policy);

  [[nodiscard]] CacheCounts cache_counts() const { return counts_; }

 private:
  struct Recent {
    Words key;
    Expansion expansion;
  };

  Expansion expand(const Question& question, Policy policy, StackSet* footprint);

  const Problem& problem_;
  ExpansionCache& memory_;
  Runtime& runtime_;
  CacheCounts counts_;
  std::optional<NogoodExpander> nogood_expander_;
  std::optional<MonotoneExpander> monotone_;
  std::optional<ConditioningExpander> conditioning_;
  std::optional<AbsorbingExpander> absorbing_;
  StackSet footprint_;
  std::array<Recent, 64> recent_;  // Copies of hits, by shape; tried first.
};

}  // namespace lllcount
