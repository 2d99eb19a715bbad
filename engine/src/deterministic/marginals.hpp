// Certified bounds on single marginals, through the memo cache.
#pragma once

#include <array>
#include <optional>

#include "analysis/target.hpp"
#include "deterministic/absorbing.hpp"
#include "deterministic/atom_pinning.hpp"
#include "deterministic/pinning.hpp"
#include "deterministic/shapes.hpp"

namespace lllcount {

// What the tasks that work on one problem share.
struct Memory {
  Memory(const Problem& problem, std::size_t cache_bytes, bool whole_marginals, Runtime& runtime);

  bool is_repetitive;  // Whatever the size of the cache, so that plans do not depend on it.
  std::vector<std::uint32_t> payload_classes;
  std::optional<Shapes> shapes;
  MemoCache<LocalMemo> local_chances;
  MemoCache<Expansion> marginals;
};

// One task's expanders. A question has one answer, to the bit, whatever the cache holds.
class MarginalBounder {
 public:
  MarginalBounder(const Problem& problem, Memory& memory, const Runtime& runtime)
      : problem_(problem), memory_(memory), runtime_(runtime) {}

  // Past the step limit, only the fact that `steps` exceeds it is repeatable.
  Expansion bound(const Question& question, Policy policy);

  [[nodiscard]] CacheCounts cache_counts() const { return counts_; }

 private:
  struct Absorbing {
    LocalChances chances;
    AbsorbingExpander expander;
    Absorbing(const Problem& problem, Memory& memory, CacheCounts& counts, const Runtime& runtime)
        : chances(problem, memory.payload_classes, memory.local_chances, counts, runtime), expander(problem, chances) {}
  };

  Expansion expand(const Question& question, Policy policy, StackSet* footprint);

  const Problem& problem_;
  Memory& memory_;
  const Runtime& runtime_;
  CacheCounts counts_;
  std::optional<AtomPinningExpander> atom_pinning_;
  std::optional<PinningExpander> pinning_;
  std::optional<Absorbing> absorbing_;
  StackSet footprint_;
  std::array<MemoCache<Expansion>::Handle, 64> recent_;  // By shape; tried first, without a lock.
};

}  // namespace lllcount
