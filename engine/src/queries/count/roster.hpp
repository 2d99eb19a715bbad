// The counting methods that the scheduler can call on. This is the one place that knows them all.
#pragma once

#include <vector>

#include "methods/correlation_decay/marginals.hpp"
#include "schedule/method.hpp"

namespace lllcount {

// For one analysed instance, whose methods share a cache.
class Roster {
 public:
  // A count caches `whole_marginals`, since its roots are alike.
  Roster(const Prepared& prepared, const Options& options, bool whole_marginals);
  Roster(const Roster&) = delete;
  Roster& operator=(const Roster&) = delete;
  ~Roster() = default;

  [[nodiscard]] std::span<const MethodEntry> entries() const { return entries_; }
  // Built on the first call.
  ExpansionCache& cache();

 private:
  const Prepared& prepared_;
  std::size_t cache_bytes_;
  bool whole_marginals_;
  std::optional<ExpansionCache> cache_;
  std::vector<MethodEntry> entries_;
};

}  // namespace lllcount
