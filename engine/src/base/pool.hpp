// The memory for what the tasks of one stage hand to the next.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <span>
#include <type_traits>
#include <vector>

#include "base/buffer.hpp"

namespace lllcount {

// Keeps arrays alive. A slab is freed as soon as no lease is on it.
using Lease = std::vector<std::shared_ptr<const void>>;

// Packs many small arrays into huge pages. On the heap they would cost a page fault every 4 KiB, and stay resident
// once freed.
class Pool {
 public:
  // The size of the input in bytes, of which about as much will be kept. Not safe beside keep().
  void expect(std::uint64_t size) { is_large_ = size >= kLargeSlab / 2; }

  // A copy that lives as long as `lease`. Safe from any thread.
  template <class T>
  std::span<const T> keep(std::span<const T> items, Lease& lease) {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= kAlignment);
    if (items.empty()) return {};
    void* place = std::memcpy(allocate(items.size_bytes(), lease), items.data(), items.size_bytes());
    return {static_cast<const T*>(place), items.size()};
  }

 private:
  static constexpr std::size_t kAlignment = 8;
  // malloc maps a block of this size by itself, so freeing it returns the memory. A memory limit counts all of it,
  // touched or not, so for a small input slabs only double.
  static constexpr std::size_t kLargeSlab = std::size_t{32} << 20U;

  [[nodiscard]] std::size_t next_slab_size() const {
    if (is_large_) return slab_ ? kLargeSlab : BufferAllocator<std::byte>::kHugePage;
    return slab_ ? std::min(std::bit_ceil(slab_->size() + 1), kLargeSlab) : 0;
  }

  std::byte* allocate(std::size_t size, Lease& lease) {
    size = (size + kAlignment - 1) / kAlignment * kAlignment;
    const std::scoped_lock lock(mutex_);
    if (size > free_.size()) {
      slab_ = std::make_shared<Buffer<std::byte>>(std::max(size, next_slab_size()));
      free_ = *slab_;
    }
    lease.emplace_back(slab_);
    std::byte* place = free_.data();
    free_ = free_.subspan(size);
    return place;
  }

  bool is_large_ = false;
  std::mutex mutex_;
  std::shared_ptr<Buffer<std::byte>> slab_;
  std::span<std::byte> free_;
};

}  // namespace lllcount
