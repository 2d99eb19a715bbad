#include "program/stock.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <tuple>

#include "model/system.hpp"
#include "runtime/fault_in.hpp"

namespace lllcount::cli::stock {
namespace {

constexpr std::size_t kPage = BufferAllocator<std::byte>::kHugePage;
constexpr std::size_t kMostPages = 8192;
// A smaller job is over before this would pay.
constexpr std::size_t kFewestPages = 8;
// A file may be all comments, so no more than this is risked before it is read.
constexpr std::size_t kMostUnread = std::size_t{256} << 20U;
// Nor is more ever touched than this part of the free memory.
constexpr std::size_t kFreeShare = 4;
// For the small blocks of the thread that runs the serial steps.
constexpr std::size_t kHeapPages = 3;

// operator new takes no context, so these have to be global. Blocks may lie beyond the pages that were touched.
std::atomic<std::uintptr_t> base = 0;
std::atomic<std::size_t> pages = 0;  // Those that can be written.
std::atomic<std::size_t> touched = 0;
std::mutex mutex;
std::array<std::uint16_t, kMostPages> lengths{};  // For each page, those of its block; 0 if it is free.

std::uintptr_t address_of(const void* memory) { return reinterpret_cast<std::uintptr_t>(memory); }
std::size_t gap_after(const void* memory) { return (0 - address_of(memory)) % kPage; }
std::byte* page_at(std::size_t page) {
  return reinterpret_cast<std::byte*>(base + page * kPage);  // NOLINT(performance-no-int-to-ptr)
}

bool is_limited(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

// At most a container's limit, under either version of cgroups. Where there is none, the file has no number.
std::size_t free_memory() {
  auto free = static_cast<std::size_t>(sysconf(_SC_AVPHYS_PAGES) * sysconf(_SC_PAGESIZE));
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (std::size_t limit = 0; std::ifstream(path) >> limit) free = std::min(free, limit);
  }
  return free;
}

std::size_t pages_for(std::size_t bytes) {
  if (bytes < kFewestPages * kPage || is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) return 0;
  return std::min({bytes / kPage, free_memory() / kFreeShare / kPage, kMostPages});
}

// Only addresses, which cost nothing until they are made writable.
bool reserve() {
  const void* memory = mmap(nullptr, (kMostPages + 1) * kPage, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory != MAP_FAILED) base = address_of(memory) + gap_after(memory);
  return base != 0;
}

bool extend_to(std::size_t wanted) {
  if (wanted <= pages) return true;
  if (wanted > kMostPages) return false;
  const std::span<std::byte> fresh(page_at(pages), page_at(wanted));
  if (mprotect(fresh.data(), fresh.size(), PROT_READ | PROT_WRITE) != 0) return false;
  madvise(fresh.data(), fresh.size(), MADV_HUGEPAGE);
  pages = wanted;
  return true;
}

// The first page of the shortest gap between blocks that fits, or else the first after all blocks.
std::size_t place_for(std::size_t length) {
  std::size_t best = 0;
  std::size_t shortest = kMostPages;
  std::size_t gap = 0;
  for (std::size_t page = 0; page < pages; gap = page += lengths[page]) {
    while (page < pages && lengths[page] == 0) ++page;
    if (page == pages) break;
    if (page - gap >= length && page - gap < shortest) std::tie(best, shortest) = std::pair(gap, page - gap);
  }
  return shortest < kMostPages ? best : gap;
}

// Grows malloc's heap by huge pages. The small pages before those stay allocated, and so are never touched.
void touch_heap(Runtime& runtime) {
  static void* unused = nullptr;
  if (unused != nullptr) return;
  unused = std::malloc((kHeapPages + 1) * kPage);
  if (unused == nullptr) return;
  const std::size_t gap = gap_after(unused);
  const std::span<std::byte> huge(static_cast<std::byte*>(unused) + gap, kHeapPages * kPage);
  madvise(huge.data(), huge.size(), MADV_HUGEPAGE);
  fault_in(huge, runtime);
  if (void* shrunk = std::realloc(unused, gap + 1)) unused = shrunk;
}

}  // namespace

std::size_t needed_for(const std::filesystem::path& file) {
  std::error_code error;
  const std::size_t size = file == "-" ? 0 : std::filesystem::file_size(file, error);
  return error ? 0 : std::min(size + size / 2, kMostUnread);
}

// The instance, the index of its occurrences, and what the analysis finds for each constraint.
std::size_t needed_for(const Instance& instance) {
  const System& system = InstanceAccess::system(instance);
  const std::size_t literals = system.literals.size();
  return 14 * literals + 4 * std::min(system.variables.size(), literals) + 64 * system.variables.distribution_count() +
         104 * system.size();
}

void grow_to(std::size_t bytes, Runtime& runtime) {
  const std::size_t wanted = pages_for(bytes);
  if (wanted <= touched) return;
  if (const std::scoped_lock lock(mutex); (base == 0 && !reserve()) || !extend_to(wanted)) return;
  const std::span<std::byte> fresh(page_at(touched.exchange(wanted)), page_at(wanted));
  // The calling thread takes the first of the two.
  runtime.overlap([&] { touch_heap(runtime); }, [&] { fault_in(fresh, runtime); });
}

void grow_to(std::size_t bytes, const Resources& resources) {
  if (pages_for(bytes) <= touched) return;
  Runtime runtime(resources);
  grow_to(bytes, runtime);
}

void* take(std::size_t bytes) noexcept {
  if (bytes < kPage || bytes > kMostPages * kPage || pages == 0) return nullptr;
  const std::size_t length = (bytes + kPage - 1) / kPage;
  const std::scoped_lock lock(mutex);
  const std::size_t first = place_for(length);
  if (!extend_to(first + length)) return nullptr;
  std::fill_n(&lengths[first], length, static_cast<std::uint16_t>(length));
  return page_at(first);
}

std::size_t size_of(const void* memory) noexcept {
  const std::size_t known = pages;
  const std::size_t page = (address_of(memory) - base) / kPage;
  return page < known ? lengths[page] * kPage : 0;
}

// Pages beyond the stock proper go back to the system, so gaps between blocks cannot add up there.
void give_back(const void* memory) noexcept {
  const std::size_t first = (address_of(memory) - base) / kPage;
  const std::size_t last = first + lengths[first];
  const std::size_t kept = std::max<std::size_t>(first, touched);
  if (kept < last) madvise(page_at(kept), (last - kept) * kPage, MADV_DONTNEED);
  const std::scoped_lock lock(mutex);
  std::fill_n(&lengths[first], last - first, 0);
}

void clear() {
  madvise(page_at(0), pages.exchange(0) * kPage, MADV_DONTNEED);
  touched = 0;
}

}  // namespace lllcount::cli::stock
