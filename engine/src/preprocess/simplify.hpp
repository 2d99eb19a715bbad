// Removing what needs no counting.
#pragma once

#include <cstdint>
#include <optional>

#include "base/neg_log.hpp"
#include "model/indexed.hpp"
#include "model/oracles.hpp"

namespace lllcount {

// P(source) = e^-forced * P(indexed). No constraint names a variable twice or is impossible to violate, and the
// only oracles left are those too large to enumerate. Unused variables may have been set aside, which renumbers the
// others.
struct Simplified {
  Indexed indexed;
  std::optional<std::vector<Variable>> kept;  // If some were set aside: for each variable, its number in the source.
  Buffer<ConstraintId> origin;                // For each constraint, its number in the source.
  NegLog forced;
  bool contradictory = false;  // P is zero, and nothing else here is meaningful.
};

struct SimplifyRules {
  // Whether constraints may strike out values and replace each other. That keeps P, but not each one's marginal.
  bool deduce = true;
  // A constraint that is only asked about. Nothing is deduced from it, and it comes last unless it cannot be violated.
  std::optional<ConstraintId> query;
};

// Every variable must have a value whose weight is not zero. `source` must outlive the result. `watcher` counts the
// calls of oracles, now and later.
Simplified simplify(const System& source, const SimplifyRules& rules, const OracleWatcher& watcher, Runtime& runtime);

}  // namespace lllcount
