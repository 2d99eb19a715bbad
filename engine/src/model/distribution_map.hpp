// Which distribution each variable has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <lllcount/instance.hpp>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/buffer.hpp"

namespace lllcount {

using DistributionId = std::uint32_t;

// An array in pages. Pages that hold one distribution throughout share their memory, so a long run costs next to
// nothing.
class DistributionMap {
 public:
  DistributionMap() = default;
  explicit DistributionMap(Buffer<DistributionId> distributions);

  [[nodiscard]] std::size_t size() const { return size_; }
  // If true, all entries are equal.
  [[nodiscard]] bool is_uniform() const { return starts_.empty(); }
  [[nodiscard]] DistributionId operator[](Variable variable) const {
    return starts_.empty() ? common_ : entries_[starts_[variable / kPage] + variable % kPage];
  }

  // The number of entries from `first` on that equal it, up to the end of its page unless all are equal.
  [[nodiscard]] std::size_t run_from(Variable first) const;

  void append(std::size_t count, DistributionId distribution);
  void set(Variable variable, DistributionId distribution);

  // Adds to each distribution's entry in `usage` the number of variables that have it.
  void count_into(std::span<std::size_t> usage) const;

 private:
  static constexpr std::uint32_t kPage = 1024;

  static std::size_t pages_for(std::size_t size) { return (size + kPage - 1) / kPage; }
  std::uint32_t new_page(DistributionId distribution);
  void add_shared_pages(std::size_t size, DistributionId distribution);

  std::size_t size_ = 0;
  DistributionId common_ = 0;
  std::vector<std::uint32_t> starts_;  // Of each page in `entries_`. Empty while all variables are alike.
  std::vector<bool> is_shared_;        // For each page.
  Buffer<DistributionId> entries_;
  std::unordered_map<DistributionId, std::uint32_t> shared_starts_;
};

}  // namespace lllcount
