// Testing atoms on 512 random assignments at once, one to a bit.
#pragma once

#include <cstdint>
#include <vector>

namespace lllcount {

inline constexpr std::uint64_t kSlicedBatch = 512;

// Atoms over independent variables. Each variable is a uniform 64-bit number, and each of its values a range of those.
struct SlicedAtoms {
  struct Range {
    std::uint32_t variable;  // Any number that tells the variables apart.
    std::uint64_t from;
    std::uint64_t through;
  };
  std::vector<Range> ranges;
  std::vector<std::uint32_t> literals;  // Indices into `ranges`, atom after atom.
  std::vector<std::uint32_t> ends;      // Of each atom in `literals`.

  // Scratch for the kernel.
  std::vector<std::uint64_t> masks;
  std::vector<std::uint8_t> known;
};

// Picks the random bits. Bit plane 2k + h of a variable, in the 64 samples of word w of batch b, is half h of
// Philox4x32-10 under `key` at the counter (8k + w, variable, b, nonce), most significant plane first. A bit is
// named by its place, not by its turn, so every instruction set sees the same samples.
struct SlicedSeed {
  std::uint64_t key;
  std::uint32_t nonce;
};

// Counts how many of the first `samples` assignments violate no atom.
using SlicedKernel = std::uint64_t (*)(SlicedAtoms& atoms, SlicedSeed seed, std::uint64_t samples);

// One kernel for each instruction set that this processor has, the fastest last. All give the same counts.
std::vector<SlicedKernel> sliced_kernels();

}  // namespace lllcount
