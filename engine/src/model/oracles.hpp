// Turning a user's callback into a table, so that every method can take it.
#pragma once

#include <memory>

#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Whether the oracle has few enough assignments to try them all. If not, it has a stated bound.
bool is_enumerable(const Constraint& oracle, const Variables& variables);

// The table of the rows that violate an enumerable oracle, from one call for each assignment. Throws Interrupted on a
// stop. What the callback throws arrives as a CallbackFailure.
std::shared_ptr<const Payload> tabulate(const Constraint& oracle, const Variables& variables, const Runtime& runtime);

}  // namespace lllcount
