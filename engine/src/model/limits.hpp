// The largest instances that the engine takes.
#pragma once

#include <cstddef>

namespace lllcount {

inline constexpr std::size_t kMaxVariables = 250'000'000;
inline constexpr std::size_t kMaxConstraints = 250'000'000;
inline constexpr std::size_t kMaxLiterals = 2'000'000'000;
inline constexpr std::size_t kMaxDomainSize = 32'768;
inline constexpr std::size_t kMaxWidth = 10'000'000;
inline constexpr std::size_t kMaxWires = 100'000'000;  // The inputs of all gates of a circuit.

// The most cells (variables times partial sums) in the table behind one at-most or sum constraint.
inline constexpr std::size_t kMaxCountingCells = 50'000'000;

// A weight that is not zero is at least this share of its variable's total, so that its probability is a normal double.
inline constexpr double kMinWeightShare = 1e-305;

// Oracles with at most this many assignments are enumerated: with a stated bound, and without one.
inline constexpr double kMaxBoundedEnumeration = 0x1p16;
inline constexpr double kMaxEnumeration = 0x1p22;

}  // namespace lllcount
