// Bit slicing: one bit of a machine word, a lane, belongs to each of many independent assignments.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/instruction_set.hpp"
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

}  // namespace lllcount::bitslice
