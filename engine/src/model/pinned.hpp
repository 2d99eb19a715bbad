// What pinning needs to know of each kind. These hand over to kinds/rules.hpp, and are inline for the hot loops.
#pragma once

#include "model/kinds/rules.hpp"
#include "model/residual.hpp"

namespace lllcount {

// Notes that one more variable, which has this lean in the constraint, is pinned.
inline void pin(Kind kind, Residual& residual, Lean lean, Value value) {
  ++residual.pinned;
  if (residual.memo == Residual::kHolds) return;
  residual.memo = kinds::with_rules(kind, [&]<class Rules>(Rules) { return Rules::pin(residual.memo, lean, value); });
}

// The only value of an open variable with this lean that does not satisfy the constraint, if the kind knows of one.
inline std::optional<Value> needed_value(Kind kind, Residual residual, Lean lean) {
  return kinds::with_rules(kind, [&]<class Rules>(Rules) { return Rules::needed_value(residual.memo, lean); });
}

// The chance of a violation given the pins, all of which `residual` has noted. It is 0 only if they satisfy the
// constraint, kCertain only if they violate it, and else from kTiny to 1. Its error is within violation_chance()'s.
inline double chance_left(const Constraint& constraint, const Variables& variables, Residual residual, Pins& pins,
                          StopPoll& poll) {
  if (residual.memo == Residual::kHolds) return 0;
  return kinds::with_rules(constraint.kind, [&]<class Rules>(Rules) {
    return Rules::chance_left(constraint, variables, residual, pins, poll);
  });
}

// About the most nanoseconds that this takes.
inline double chance_left_cost(const Constraint& constraint, const Variables& variables) {
  return kinds::with_rules(constraint.kind, [&]<class Rules>(Rules) { return Rules::cost(constraint, variables); });
}

// Whether the kind forbids only that its variables are all equal. Renaming the values then keeps it, and given all
// its other variables it rules out at most one value of the last.
inline bool forbids_only_equality(Kind kind) {
  return kinds::with_rules(kind, []<class Rules>(Rules) { return Rules::kForbidsOnlyEquality; });
}

}  // namespace lllcount
