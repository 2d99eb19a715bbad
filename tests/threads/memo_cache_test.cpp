#include "runtime/memo_cache.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>

namespace lllcount {
namespace {

using Cache = MemoCache<std::uint64_t>;

struct Counts {
  std::atomic<int> hits = 0;
  std::atomic<int> misses = 0;
  std::atomic<int> wrong = 0;
};

// These agree in their last bits, so the trie branches.
std::uint64_t hash_of(std::uint32_t number) { return number % 97 * 512U; }

// Four threads ask for the same 2,000 keys, which share 97 hashes.
void hammer(Cache& cache, std::size_t limit, Counts& tally) {
  std::vector<std::jthread> threads;
  for (std::uint32_t thread = 0; thread < 4; ++thread) {
    threads.emplace_back([&, thread] {
      for (std::uint32_t turn = 0; turn < 10'000; ++turn) {
        const std::uint32_t number = (turn / 2 * 7 + thread * 3) % 2000;
        const Cache::Key key(1 + number % 5, number);
        if (const auto hit = cache.find(hash_of(number), [&](const Cache::Key& other) { return other == key; })) {
          ++tally.hits;
          tally.wrong += *hit == std::uint64_t{number} * number ? 0 : 1;
        } else {
          ++tally.misses;
          cache.insert(hash_of(number), key, std::uint64_t{number} * number);
        }
        if (turn % 500 == 0 && cache.bytes() > limit) ++tally.wrong;
      }
    });
  }
}

TEST(MemoCache, KeepsAllThatFits) {
  Cache cache(1U << 24U);
  Counts tally;
  hammer(cache, 1U << 24U, tally);
  EXPECT_EQ(tally.wrong, 0);
  EXPECT_LE(tally.misses, 4 * 2000);
}

TEST(MemoCache, StaysRightAndBoundedWhileItEvictsConstantly) {
  Cache cache(1U << 14U);
  Counts tally;
  hammer(cache, 1U << 14U, tally);
  EXPECT_EQ(tally.wrong, 0);
  EXPECT_GT(tally.hits, 0);
  EXPECT_GT(tally.misses, 4 * 2000);
}

TEST(MemoCache, OfSizeZeroKeepsNothing) {
  Cache cache(0);
  Counts tally;
  hammer(cache, 0, tally);
  EXPECT_EQ(tally.hits, 0);
}

}  // namespace
}  // namespace lllcount
