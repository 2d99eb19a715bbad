#include "runtime/sort_by_key.hpp"

#include <bit>
#include <numeric>
#include <utility>

namespace lllcount {

std::vector<std::uint32_t> counts_to_places(std::span<std::uint32_t> counts, std::size_t buckets) {
  std::vector<std::uint32_t> starts(buckets + 1);
  for (std::size_t row = 0; row < counts.size(); row += buckets) {
    for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
      starts[bucket] += std::exchange(counts[row + bucket], starts[bucket]);
    }
  }
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint32_t{0});
  for (std::size_t row = 0; row < counts.size(); row += buckets) {
    for (std::size_t bucket = 0; bucket < buckets; ++bucket) counts[row + bucket] += starts[bucket];
  }
  return starts;
}

Buffer<std::uint32_t> sort_by_key(std::span<std::uint32_t> ids, std::span<const std::uint32_t> keys,
                                  std::size_t key_count, Runtime& runtime) {
  constexpr unsigned kMostBits = 10;
  const auto all_bits = static_cast<unsigned>(std::bit_width(std::max<std::size_t>(key_count, 2) - 1));
  const unsigned passes = (all_bits + kMostBits - 1) / kMostBits;
  const unsigned bits = (all_bits + passes - 1) / passes;
  const std::uint32_t buckets = 1U << bits;
  const Blocks blocks(ids.size(), std::max<std::size_t>(8192, ids.size() / 256));

  Buffer<std::uint32_t> sorted_keys;
  for (unsigned shift = 0; shift < all_bits; shift += bits) {
    const auto bucket_of = [&](std::size_t place) { return keys[place] >> shift & (buckets - 1); };
    std::vector<std::uint32_t> cursors(blocks.count() * buckets);
    Buffer<std::uint32_t> old_ids(ids.size());
    runtime.for_each(blocks, [&](const Block& block) {
      for (const std::size_t place : block.ids()) {
        ++cursors[block.index * buckets + bucket_of(place)];
        old_ids[place] = ids[place];
      }
    });
    counts_to_places(cursors, buckets);
    Buffer<std::uint32_t> new_keys(ids.size());
    runtime.for_each(blocks, [&](const Block& block) {
      for (const std::size_t place : block.ids()) {
        const std::uint32_t to = cursors[block.index * buckets + bucket_of(place)]++;
        ids[to] = old_ids[place];
        new_keys[to] = keys[place];
      }
    });
    keys = sorted_keys = std::move(new_keys);
  }
  return sorted_keys;
}

}  // namespace lllcount
