// A list for each constraint, written by tasks that do not know each other's lengths.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/pool.hpp"
#include "runtime/blocks.hpp"

namespace lllcount {

template <class Item>
class Rows {
 public:
  static constexpr std::size_t kGrain = 1024;

  Rows() = default;
  explicit Rows(std::size_t count) : ends_(count), items_(Blocks(count, kGrain).count()), leases_(items_.size()) {}

  // A task takes one block of Blocks(count, kGrain). It says where each row ends in its items, and hands those over.
  void end_row(std::size_t row, std::size_t items) { ends_[row] = static_cast<std::uint32_t>(items); }
  void set_items(const Block& block, std::span<const Item> items, Pool& pool) {
    items_[block.index] = pool.keep(items, leases_[block.index]).data();
  }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  [[nodiscard]] std::span<const Item> operator[](std::size_t row) const {
    const Item* items = items_[row / kGrain];
    return {items + (row % kGrain == 0 ? 0 : ends_[row - 1]), items + ends_[row]};
  }

  // A row takes two dependent reads; these start them ahead of time.
  void prefetch_start(std::size_t row) const { prefetch(&ends_[row]); }
  void prefetch_row(std::size_t row) const { prefetch_ends((*this)[row]); }
  // For a loop that reads each of the `rows` in turn, and has come to `place`.
  void prefetch_from(std::span<const std::uint32_t> rows, std::size_t place) const {
    constexpr std::size_t kRows = 8 * kBurst;  // Each is a single read.
    if (place % kRows != 0) return;
    rows = rows.subspan(place, std::min(rows.size() - place, kRows));
    for (const std::uint32_t row : rows) prefetch_start(row);
    for (const std::uint32_t row : rows) prefetch_row(row);
  }

 private:
  Buffer<std::uint32_t> ends_;
  std::vector<const Item*> items_;
  std::vector<Lease> leases_;
};

}  // namespace lllcount
