#include "program/memory_limit.hpp"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

namespace lllcount::cli {
namespace {

// After the first refusal, this much more is granted, so that a result can still be put together.
constexpr std::int64_t kReserve = std::int64_t{256} << 10U;

// operator new takes no context, so these have to be global. Without a limit, only the first is ever read.
std::atomic<bool> limited = false;
std::atomic<bool> refused = false;
alignas(64) std::atomic<std::int64_t> allowance = 0;

std::int64_t size_of(void* memory) { return static_cast<std::int64_t>(malloc_usable_size(memory)); }

void release(void* memory) noexcept {
  if (limited.load(std::memory_order_relaxed)) allowance.fetch_add(size_of(memory), std::memory_order_relaxed);
  std::free(memory);
}

// A large block takes no memory until it is written, so it is safe to allocate first and to ask afterwards.
bool within_limit(void* memory) {
  if (!limited.load(std::memory_order_relaxed)) return true;
  const std::int64_t size = size_of(memory);
  if (allowance.fetch_sub(size, std::memory_order_relaxed) >= size) return true;
  release(memory);
  return false;
}

void* try_allocate(std::size_t size, std::align_val_t alignment = {}) noexcept {
  const auto boundary = static_cast<std::size_t>(alignment);
  size = std::max<std::size_t>(size, 1);
  void* memory = boundary <= alignof(std::max_align_t) ? std::malloc(size) : memalign(boundary, size);
  if (memory != nullptr && within_limit(memory)) return memory;
  if (!refused.exchange(true)) allowance += kReserve;
  return nullptr;
}

void* allocate(std::size_t size, std::align_val_t alignment = {}) {
  void* memory = try_allocate(size, alignment);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

MemoryLimit::MemoryLimit(std::optional<std::size_t> bytes) {
  allowance = static_cast<std::int64_t>(bytes.value_or(0)) - kReserve;
  limited = bytes.has_value();
}

MemoryLimit::~MemoryLimit() { limited = false; }

bool memory_was_refused() { return refused; }

}  // namespace lllcount::cli

// The standard library builds the array forms on these.
void* operator new(std::size_t size) { return lllcount::cli::allocate(size); }
void* operator new(std::size_t size, std::align_val_t alignment) { return lllcount::cli::allocate(size, alignment); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return lllcount::cli::try_allocate(size);
}
void* operator new(std::size_t size, std::align_val_t alignment, const std::nothrow_t& /*tag*/) noexcept {
  return lllcount::cli::try_allocate(size, alignment);
}
void operator delete(void* memory) noexcept { lllcount::cli::release(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { lllcount::cli::release(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { lllcount::cli::release(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  lllcount::cli::release(memory);
}
