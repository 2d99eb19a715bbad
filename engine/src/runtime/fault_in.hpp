// Touching a new buffer's pages in a stage of its own.
#pragma once

#include "runtime/runtime.hpp"
#include "support/buffer.hpp"

namespace lllcount {

// Otherwise the first task to write all over a buffer faults in every page by itself, while the others wait. This
// covers its whole capacity, and is only a hint: Linux before 5.14 refuses it.
template <class T>
void fault_in(Buffer<T>& buffer, Runtime& runtime, Runtime::Site site = Runtime::Site::current()) {
  const std::size_t bytes = buffer.capacity() * sizeof(T);
  if (bytes < BufferAllocator<T>::kHugePage) return;  // Only larger ones begin with a page.
  const auto touch = [&](const Block& block) {
    constexpr int kPopulateWrite = 23;  // MADV_POPULATE_WRITE, which older C libraries lack.
    madvise(reinterpret_cast<std::byte*>(buffer.data()) + block.first, block.last - block.first, kPopulateWrite);
  };
  runtime.for_each(Blocks(bytes, BufferAllocator<T>::kHugePage), touch, site);
}

}  // namespace lllcount
