// The techniques that simplify() applies after propagation. Each has a source file of its own.
#pragma once

#include <cstdint>
#include <vector>

#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Flags each of the first `count` constraints that repeats an earlier one. Empty if none does.
std::vector<std::uint8_t> find_duplicates(const System& system, std::size_t count, Runtime& runtime);

// Whether the variables that no constraint names would take more memory than a copy of the system without them.
bool is_mostly_unused(const System& system);

// The same constraints on variables that are renumbered in their order. `kept` gets their old numbers, and the others
// are set aside.
System without_unused_variables(const System& system, std::vector<Variable>& kept, Runtime& runtime);

}  // namespace lllcount
