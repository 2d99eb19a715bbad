// Finding constraints that stand twice.
#pragma once

#include <cstdint>
#include <vector>

#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Flags each of the first `count` constraints that repeats an earlier one. Empty if none does.
std::vector<std::uint8_t> find_duplicates(const System& system, std::size_t count, Runtime& runtime);

}  // namespace lllcount
