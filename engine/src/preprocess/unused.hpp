// Leaving out the variables that no constraint names, before anything is stored for each variable.
#pragma once

#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Whether unused variables would take more memory than a copy of the system without them.
bool is_mostly_unused(const System& system);

// The same constraints on variables that are renumbered in their order. `kept` gets their old numbers, and the others
// are set aside.
System without_unused_variables(const System& system, std::vector<Variable>& kept, Runtime& runtime);

}  // namespace lllcount
