// The truth about tiny instances, by trying every assignment. It shares no logic with the engine.
#pragma once

#include <cstdint>
#include <span>

#include "model/system.hpp"

namespace lllcount::testing {

struct Truth {
  long double holds = 0;         // The probability of the event.
  long double fails = 0;         // The probability of its complement, summed separately.
  long double total_weight = 0;  // Of all assignments. If it is zero, so are the probabilities.
};

// Whether `assignment`, which has a value for each variable of the system, violates the constraint.
bool brute_violated(const Constraint& constraint, std::span<const Value> assignment);

// The event that every constraint holds.
Truth brute_force(const System& system);

// The event that all of `violated` are violated and all of `holding` hold.
Truth brute_event(const System& system, std::span<const ConstraintId> violated, std::span<const ConstraintId> holding);

// The probability that `root` is violated, given that the other constraints below `limit` hold; NaN if they cannot.
long double brute_marginal(const System& system, ConstraintId root, ConstraintId limit);

// The sum of ln(1 - p) over the constraints: the answer of a program that ignores all dependence. It enumerates one
// scope at a time, so the instance may be large.
long double naive_ln_probability(const System& system);

}  // namespace lllcount::testing
