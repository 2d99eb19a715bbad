// A stable radix sort with no long task. A comparison sort would begin or end with one.
#pragma once

#include <cstdint>
#include <span>

#include "base/buffer.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// keys[i] belongs to ids[i]. Returns the keys in the new order. They must be below `key_count`, unless that is a power
// of two from 2 to 1024; then their remainders count.
Buffer<std::uint32_t> sort_by_key(std::span<std::uint32_t> ids, std::span<const std::uint32_t> keys,
                                  std::size_t key_count, Runtime& runtime);

// counts[block * buckets + bucket] becomes the place of that block's first item of that bucket, where the items stand
// by bucket and then by block. Returns each bucket's start, and the end of the last.
std::vector<std::uint32_t> counts_to_places(std::span<std::uint32_t> counts, std::size_t buckets);

}  // namespace lllcount
