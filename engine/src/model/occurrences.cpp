#include "model/occurrences.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <vector>

#include "runtime/sort_by_key.hpp"

namespace lllcount {

// A stable counting sort in two passes, so that neither writes at random into more memory than a cache holds: first
// into buckets of consecutive variables, then within each bucket.
Occurrences::Occurrences(const System& system, Runtime& runtime)
    : starts_(system.variables.size() + 1), entries_(system.literals.size() + kReadable) {
  std::fill_n(entries_.rbegin(), kReadable, Occurrence{});
  const std::size_t variables = system.variables.size();
  const unsigned shift = std::clamp(static_cast<unsigned>(std::bit_width(variables)), 14U, 24U) - 8;
  const std::size_t buckets = (variables >> shift) + 1;
  const std::size_t tasks = std::clamp<std::size_t>(system.literals.size() / 24'000, 1, 512);
  const Blocks blocks(system.size(), system.size() / tasks + 1);

  std::vector<std::uint32_t> cursors(blocks.count() * buckets);
  runtime.for_each(blocks, [&](const Block& block) {
    std::uint32_t* counts = &cursors[block.index * buckets];
    for (std::size_t i = system.starts[block.first]; i < system.starts[block.last]; ++i) {
      ++counts[system.literals[i].variable >> shift];
    }
  });
  const std::vector<std::uint32_t> bucket_starts = counts_to_places(cursors, buckets);

  Buffer<std::uint16_t> places(entries_.size());  // Each entry's variable, within its bucket.
  const Variable mask = (Variable{1} << shift) - 1;
  runtime.for_each(blocks, [&](const Block& block) {
    std::uint32_t* cursor = &cursors[block.index * buckets];
    for (const ConstraintId id : block.ids()) {
      for (const Literal& literal : system.scope(id)) {
        const std::uint32_t at = cursor[literal.variable >> shift]++;
        entries_[at] = {id, literal.value};
        places[at] = static_cast<std::uint16_t>(literal.variable & mask);
      }
    }
  });

  runtime.for_each(buckets, [&](std::size_t bucket) {
    const std::uint32_t first = bucket_starts[bucket];
    const std::uint32_t last = bucket_starts[bucket + 1];
    std::vector<std::uint32_t> next(std::min<std::size_t>(mask + 1, variables + 1 - (bucket << shift)));
    for (std::uint32_t i = first; i < last; ++i) ++next[places[i]];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), first);
    std::ranges::copy(next, &starts_[bucket << shift]);
    const std::vector<Occurrence> unsorted(entries_.begin() + first, entries_.begin() + last);
    for (std::uint32_t i = first; i < last; ++i) entries_[next[places[i]]++] = unsorted[i - first];
  });
}

}  // namespace lllcount
