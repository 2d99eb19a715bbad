// The two algorithms of "A Counting Lovász Local Lemma" as published, written for reading.
//
// A marginal here is the probability that `root` is violated, given that the other constraints below `limit` hold.
// No constraint may name a variable twice. Both functions throw Interrupted on a stop. Outside the paper's condition,
// or with a budget above 500, they may throw Error: the recursion went too deep, or divided by zero.
#pragma once

#include <cstdint>

#include "model/occurrences.hpp"
#include "model/system.hpp"
#include "runtime/runtime.hpp"
#include "runtime/stream.hpp"

namespace lllcount::paper {

struct Formula {
  const System& system;
  const Occurrences& occurrences;
  const Runtime& runtime;  // Asked now and then whether to stop.
};

// One output of the unbiased estimator of a marginal. It needs only to evaluate constraints, so oracles may occur.
double random_marginal(const Formula& formula, ConstraintId root, ConstraintId limit, Stream& stream);

// The 2-tree recursion for a marginal, truncated at `budget`. No constraint may be an oracle.
struct TruncatedMarginal {
  double value;
  double rounding;  // Under the paper's condition, a bound on the distance from the value in exact arithmetic.
};
TruncatedMarginal truncated_marginal(const Formula& formula, ConstraintId root, ConstraintId limit, unsigned budget);

}  // namespace lllcount::paper
