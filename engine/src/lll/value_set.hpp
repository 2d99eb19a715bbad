// Sets of values in one word.
#pragma once

#include <algorithm>
#include <cstdint>
#include <lllcount/instance.hpp>

namespace lllcount {

// Bit v stands for the value v, and the last bit for all values from kHighValues on.
using ValueSet = std::uint32_t;
inline constexpr Value kHighValues = 31;
inline constexpr ValueSet kAllValues = ~ValueSet{0};

constexpr ValueSet set_of(Value value) { return ValueSet{1} << std::min(value, kHighValues); }

// A set that holds `first` and every higher value.
constexpr ValueSet values_from(std::size_t first) { return ~(set_of(static_cast<Value>(first)) - 1); }

}  // namespace lllcount
