// Touching new memory's pages in a stage of its own.
#pragma once

#include <span>

#include "base/buffer.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Otherwise the first task to write all over it faults in every page by itself, while the others wait. It must begin
// with a page. This is only a hint: Linux before 5.14 refuses it.
inline void fault_in(std::span<std::byte> memory, Runtime& runtime, Runtime::Site site = Runtime::Site::current()) {
  const auto touch = [&](const Block& block) {
    constexpr int kPopulateWrite = 23;  // MADV_POPULATE_WRITE, which older C libraries lack.
    madvise(memory.data() + block.first, block.last - block.first, kPopulateWrite);
  };
  runtime.for_each(Blocks(memory.size(), BufferAllocator<std::byte>::kHugePage), touch, site);
}

// Covers the whole capacity.
template <class T>
void fault_in(Buffer<T>& buffer, Runtime& runtime, Runtime::Site site = Runtime::Site::current()) {
  const std::span memory(reinterpret_cast<std::byte*>(buffer.data()), buffer.capacity() * sizeof(T));
  if (memory.size() >= BufferAllocator<T>::kHugePage) fault_in(memory, runtime, site);  // Only these begin with a page.
}

}  // namespace lllcount
