// The vector instructions that kernels are compiled for.
#pragma once

#include <cstdint>
#include <vector>

namespace lllcount {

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

}  // namespace lllcount
