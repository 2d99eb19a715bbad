// What conditioning needs to know of each kind. These hand over to kinds/rules.hpp, and are inline for the hot loops.
#pragma once

#include "model/kinds/rules.hpp"
#include "model/residual.hpp"

namespace lllcount {

// Notes that one more variable, which has this polarity in the constraint, is assigned.
inline void assign(Kind kind, Residual& residual, Polarity polarity, Value value) {
  ++residual.assigned;
  if (residual.memo == Residual::kHolds) return;
  residual.memo =
      kinds::with_rules(kind, [&]<class Rules>(Rules) { return Rules::assign(residual.memo, polarity, value); });
}

// The only value of an open variable with this polarity that does not satisfy the constraint, if the kind knows of one.
inline std::optional<Value> needed_value(Kind kind, Residual residual, Polarity polarity) {
  return kinds::with_rules(kind, [&]<class Rules>(Rules) { return Rules::needed_value(residual.memo, polarity); });
}

// The probability of a violation given the assigned values, all of which `residual` has noted. It is 0 only if they
// satisfy the constraint, kCertain only if they violate it, and else from kTiny to 1. Its error is within
// violation_probability()'s.
inline double probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                               PartialAssignment& partial, StopPoll& poll) {
  if (residual.memo == Residual::kHolds) return 0;
  return kinds::with_rules(constraint.kind, [&]<class Rules>(Rules) {
    return Rules::probability_left(constraint, variables, residual, partial, poll);
  });
}

// About the most nanoseconds that this takes.
inline double probability_left_cost(const Constraint& constraint, const Variables& variables) {
  return kinds::with_rules(constraint.kind, [&]<class Rules>(Rules) { return Rules::cost(constraint, variables); });
}

// Whether the kind forbids only that its variables are all equal. Renaming the values then keeps it, and given all
// its other variables it rules out at most one value of the last.
inline bool forbids_only_equality(Kind kind) {
  return kinds::with_rules(kind, []<class Rules>(Rules) { return Rules::kForbidsOnlyEquality; });
}

}  // namespace lllcount
