// Has Highway compile the file that HWY_TARGET_INCLUDE names once for each instruction set. It comes after that file's
// ordinary headers and before its -inl headers.
#pragma once

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// The function `name` of the enclosing namespace, as compiled for an InstructionSet.
#define LLLCOUNT_KERNEL(set, name) \
  ::lllcount::choose(set, HWY_CHOOSE_FALLBACK(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name))

#include <hwy/foreach_target.h>
