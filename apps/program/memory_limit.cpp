#include "program/memory_limit.hpp"

#include <gmp.h>
#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <pugixml.hpp>
#include <utility>

namespace lllcount::cli {
namespace {

// After the first refusal, this much more is granted, so that a result can still be put together.
constexpr std::int64_t kReserve = std::int64_t{256} << 10U;
// A portion is this part of the limit, so the credit of a hundred threads is a few percent of it at most.
constexpr std::int64_t kPortions = 8192;
constexpr std::int64_t kLargestPortion = std::int64_t{1} << 20U;

// operator new takes no context, so these have to be global. Without a limit, only the first is ever read.
std::atomic<bool> limited = false;
std::atomic<bool> refused = false;
std::atomic<std::int64_t> portion = 0;
alignas(64) std::atomic<std::int64_t> allowance = 0;

// What this thread has taken from the allowance and not used: at most two portions. So threads seldom meet there.
thread_local std::int64_t credit = 0;

// A thread that ends gives its credit back.
struct Refund {
  ~Refund() { allowance += std::exchange(credit, 0); }
};

// Brings the credit to one portion, or to none if the allowance is that low. False if even that overdraws it.
bool rebalance() noexcept {
  thread_local const Refund refund;
  const std::int64_t kept = allowance > 2 * portion ? portion.load() : 0;
  const std::int64_t taken = kept - std::exchange(credit, kept);
  return (allowance -= taken) + kept >= 0;
}

std::int64_t size_of(void* memory) { return static_cast<std::int64_t>(malloc_usable_size(memory)); }

void release(void* memory) noexcept {
  if (limited.load(std::memory_order_relaxed)) {
    credit += size_of(memory);
    if (credit > 2 * portion) rebalance();
  }
  std::free(memory);
}

// A large block takes no memory until it is written, so it is safe to allocate first and to ask afterwards.
bool within_limit(void* memory) {
  if (!limited.load(std::memory_order_relaxed)) return true;
  credit -= size_of(memory);
  if (credit >= 0 || rebalance()) return true;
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

// To make room for a product, GMP frees a number's digits and then allocates, and only then does the number forget
// them. If that allocation throws, its destructor frees them again. So each block is kept until the thread's next
// call, and if that is an allocation that fails, the block is left to its number, or lost.
thread_local void* freed_digits = nullptr;

void free_digits(void* digits, std::size_t /*size*/) { release(std::exchange(freed_digits, digits)); }

void* allocate_digits(std::size_t size) {
  void* freed = std::exchange(freed_digits, nullptr);
  void* digits = allocate(size);
  release(freed);
  return digits;
}

void* move_digits(void* digits, std::size_t old_size, std::size_t size) {
  if (size >= old_size && size <= static_cast<std::size_t>(size_of(digits))) return digits;
  void* moved = std::memcpy(allocate_digits(size), digits, std::min(old_size, size));
  release(digits);
  return moved;
}

}  // namespace

void prepare_memory() {
  mp_set_memory_functions(allocate_digits, move_digits, free_digits);
  // pugixml would call malloc, which the memory limit does not see.
  pugi::set_memory_management_functions([](std::size_t size) { return ::operator new(size, std::nothrow); },
                                        [](void* memory) { ::operator delete(memory); });
#ifdef __GLIBC__
  // One stage then reuses the pages of the last. Faulting in new ones is a third of a short run.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  // A heap for each thread reserves 64 MiB of addresses. Under a limit, they get a sixteenth of it at most.
  if (rlimit addresses{}; getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_cur != RLIM_INFINITY) {
    mallopt(M_ARENA_MAX, static_cast<int>(std::min<rlim_t>(1 + (addresses.rlim_cur >> 30U), 1024)));
  }
#endif
}

MemoryLimit::MemoryLimit(std::optional<std::size_t> bytes) {
  allowance = static_cast<std::int64_t>(bytes.value_or(0)) - kReserve;
  portion = std::clamp<std::int64_t>(allowance / kPortions, 0, kLargestPortion);
  credit = 0;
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
