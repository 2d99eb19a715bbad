// Cutting a range into tasks. The cuts never depend on the number of threads, so neither do sums over them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ranges>

namespace lllcount {

// The numbers [first, last) as constraint or variable ids.
inline auto id_range(std::size_t first, std::size_t last) {
  return std::views::iota(static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(last));
}

struct Block {
  std::size_t index;
  std::size_t first;
  std::size_t last;

  [[nodiscard]] auto ids() const { return id_range(first, last); }
};

class Blocks {
 public:
  explicit Blocks(std::size_t size, std::size_t grain = 4096) : size_(size), grain_(std::max<std::size_t>(grain, 1)) {}

  [[nodiscard]] std::size_t count() const { return (size_ + grain_ - 1) / grain_; }
  [[nodiscard]] Block operator[](std::size_t index) const {
    return {index, index * grain_, std::min(size_, (index + 1) * grain_)};
  }

 private:
  std::size_t size_;
  std::size_t grain_;
};

}  // namespace lllcount
