// Which law each variable has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <lllcount/instance.hpp>
#include <span>
#include <unordered_map>
#include <vector>

#include "support/buffer.hpp"

namespace lllcount {

using LawId = std::uint32_t;

// An array in pages. Pages that hold one law throughout share their memory, so a long run costs next to nothing.
class LawMap {
 public:
  LawMap() = default;
  explicit LawMap(Buffer<LawId> laws);

  [[nodiscard]] std::size_t size() const { return size_; }
  // If true, all entries are equal.
  [[nodiscard]] bool is_uniform() const { return starts_.empty(); }
  [[nodiscard]] LawId operator[](Variable variable) const {
    return starts_.empty() ? common_ : entries_[starts_[variable / kPage] + variable % kPage];
  }

  // The number of entries from `first` on that equal it, up to the end of its page unless all are equal.
  [[nodiscard]] std::size_t run_from(Variable first) const;

  void append(std::size_t count, LawId law);
  void set(Variable variable, LawId law);

  // Adds to each law's entry in `usage` the number of variables that have it.
  void count_into(std::span<std::size_t> usage) const;

 private:
  static constexpr std::uint32_t kPage = 1024;

  static std::size_t pages_for(std::size_t size) { return (size + kPage - 1) / kPage; }
  std::uint32_t new_page(LawId law);
  void add_shared_pages(std::size_t size, LawId law);

  std::size_t size_ = 0;
  LawId common_ = 0;
  std::vector<std::uint32_t> starts_;  // Of each page in `entries_`. Empty while every variable has the common law.
  std::vector<bool> is_shared_;        // For each page.
  Buffer<LawId> entries_;
  std::unordered_map<LawId, std::uint32_t> shared_starts_;
};

}  // namespace lllcount
