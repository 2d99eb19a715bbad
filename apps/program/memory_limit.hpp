// --memory-limit. The program replaces operator new and GMP's allocator, so that the library meets the limit as
// std::bad_alloc. A limit of the operating system would count thread stacks and mapped files, and kill where
// this one can be caught.
#pragma once

#include <cstddef>
#include <optional>

namespace lllcount::cli {

// Tunes malloc, and has GMP throw std::bad_alloc where it would abort. Call it before any thread is started.
void prepare_memory();

// While it lives, allocations fail once they hold more than `bytes`. There can be only one at a time.
class MemoryLimit {
 public:
  explicit MemoryLimit(std::optional<std::size_t> bytes);
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;
  ~MemoryLimit();
};

// Whether this process has ever been refused memory, by the limit or by the system.
bool memory_was_refused();

}  // namespace lllcount::cli
