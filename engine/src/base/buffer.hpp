// Large arrays that are cheap to create and to read at random.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <utility>
#include <vector>

namespace lllcount {

// Leaves new elements uninitialised, so that the threads that fill an array also fault its pages in, and asks for
// huge pages, without which a random read of a large array misses the TLB as well as the cache.
template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::size_t kHugePage = std::size_t{2} << 20U;

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) noexcept {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    void* memory = ::operator new(bytes, alignment(bytes));
    if (bytes >= kHugePage) madvise(memory, bytes, MADV_HUGEPAGE);  // Only a hint, so a refusal is no error.
    return static_cast<T*>(memory);
  }

  void deallocate(T* memory, std::size_t count) noexcept { ::operator delete(memory, alignment(count * sizeof(T))); }

  static std::align_val_t alignment(std::size_t bytes) {
    return std::align_val_t{bytes < kHugePage ? std::max(alignof(T), alignof(std::max_align_t)) : kHugePage};
  }

  template <class U>
  void construct(U* place) noexcept {
    ::new (static_cast<void*>(place)) U;
  }
  template <class U, class First, class... Rest>
  void construct(U* place, First&& first, Rest&&... rest) {
    ::new (static_cast<void*>(place)) U(std::forward<First>(first), std::forward<Rest>(rest)...);
  }

  friend bool operator==(const BufferAllocator&, const BufferAllocator&) = default;
};

// Starts to fetch the cache line at `address`, which need not be valid.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // Without this, GCC drops calls of functions that only prefetch.
}

template <class T>
void prefetch_ends(std::span<T> items) {
  prefetch(items.data());
  prefetch(items.data() + items.size());
}

// A prefetch that misses the TLB holds up what follows it, so such walks overlap only in a tight loop. Loops that read
// at random therefore fetch for this many of their turns at once.
inline constexpr std::size_t kBurst = 32;

// A vector whose resize(n) and Buffer(n) do NOT zero trivial elements.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace lllcount
