// Bit slicing: one bit of a machine word, a lane, belongs to each of many independent assignments.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/stream.hpp"

namespace lllcount::bitslice {

// A batch. Each word has random generators of its own, so a processor may take any number of words at a time.
inline constexpr std::size_t kWords = 8;
inline constexpr std::size_t kLanes = 64 * kWords;

// Names the random numbers of one batch. Batches with different keys are independent.
struct Key {
  std::uint64_t seed = 0;
  std::uint64_t round = 0;
  std::uint64_t task = 0;

  [[nodiscard]] Stream stream(std::size_t word, std::size_t purpose) const {
    return Stream(seed, round, task, purpose * kWords + word);
  }
};

// The kernels give the same bits on each of these.
enum class InstructionSet : std::uint8_t { portable, avx2, avx512 };

// Those that this processor has, the fastest last.
std::vector<InstructionSet> instruction_sets();

// A kernel for one of them. Highway leaves out, as null, those that the compiler's flags make pointless.
template <class Kernel>
Kernel* choose(InstructionSet set, Kernel* portable, decltype(portable) avx2, decltype(portable) avx512) {
  if (set == InstructionSet::avx512 && avx512 != nullptr) return avx512;
  return set != InstructionSet::portable && avx2 != nullptr ? avx2 : portable;
}

}  // namespace lllcount::bitslice
