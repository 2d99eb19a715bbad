// A bounded cache that threads share. It uses nothing but the standard library, so ThreadSanitizer can judge it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

namespace lllcount {

// A hash only picks the entries to look at; the caller's test then compares keys in full. So a key can also be a
// pattern to match, such as "these shapes at these offsets".
template <class Memo>
class MemoCache {
 public:
  using Key = std::vector<std::uint32_t>;
  struct Entry {
    Key key;
    Memo memo;
  };
  using Handle = std::shared_ptr<const Entry>;  // Stays valid after the entry is evicted.

  explicit MemoCache(std::size_t bytes) : shard_bytes_(bytes / kShards) {}

  [[nodiscard]] bool is_on() const { return shard_bytes_ > 0; }

  // An entry stored under `hash` for whose key matches(key) is true, or null.
  template <class Matches>
  Handle find(std::uint64_t hash, const Matches& matches) {
    Shard& shard = shards_[hash % kShards];
    const std::lock_guard lock(shard.mutex);
    const auto place = shard.buckets.find(hash);
    if (place == shard.buckets.end()) return nullptr;
    std::vector<Handle>& bucket = place->second;
    const auto hit = std::find_if(bucket.rbegin(), bucket.rend(), [&](const Handle& at) { return matches(at->key); });
    if (hit == bucket.rend()) return nullptr;
    std::rotate(bucket.rbegin(), hit, hit + 1);  // The most recently used stands last.
    return bucket.back();
  }

  // A full shard starts afresh: what is still in use soon returns, and eviction needs no bookkeeping.
  void insert(std::uint64_t hash, Key key, const Memo& memo) {
    key.shrink_to_fit();
    const std::size_t bytes = size_of(key);
    if (bytes > shard_bytes_) return;
    Handle entry = std::make_shared<const Entry>(Entry{std::move(key), memo});
    Shard& shard = shards_[hash % kShards];
    const std::lock_guard lock(shard.mutex);
    if (shard.bytes + bytes > shard_bytes_) {
      shard.buckets.clear();
      shard.bytes = 0;
    }
    std::vector<Handle>& bucket = shard.buckets[hash];
    if (bucket.size() == kBucketSize) {
      shard.bytes -= size_of(bucket.front()->key);
      bucket.erase(bucket.begin());
    }
    bucket.push_back(std::move(entry));
    shard.bytes += bytes;
  }

  // The memory in use, by the cache's own accounting.
  [[nodiscard]] std::size_t bytes() {
    std::size_t total = 0;
    for (Shard& shard : shards_) {
      const std::lock_guard lock(shard.mutex);
      total += shard.bytes;
    }
    return total;
  }

 private:
  static constexpr std::size_t kShards = 32;
  static constexpr std::size_t kBucketSize = 512;  // Bounds the time of a miss.
  static constexpr std::size_t kOverhead = 128;    // The nodes and control block around an entry.

  struct alignas(64) Shard {
    std::mutex mutex;
    std::unordered_map<std::uint64_t, std::vector<Handle>> buckets;
    std::size_t bytes = 0;
  };

  static std::size_t size_of(const Key& key) { return sizeof(Entry) + kOverhead + key.size() * sizeof(std::uint32_t); }

  std::size_t shard_bytes_;
  std::array<Shard, kShards> shards_;
};

}  // namespace lllcount
