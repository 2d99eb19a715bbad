// Touching a new buffer's pages in a stage of its own.
#pragma once

#include "runtime/runtime.hpp"
#include "support/buffer.hpp"

namespace lllcount {

// Otherwise the first task to write all over a buffer faults in every page by itself, while the others wait.
template <class T>
void fault_in(Buffer<T>& buffer, Runtime& runtime, Runtime::Site site = Runtime::Site::current()) {
  const auto touch = [&](const Block& block) { buffer[block.first] = {}; };
  runtime.for_each(Blocks(buffer.size(), BufferAllocator<T>::kHugePage / sizeof(T)), touch, site);
}

}  // namespace lllcount
