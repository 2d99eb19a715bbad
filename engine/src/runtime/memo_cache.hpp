// A bounded cache that threads share. It uses nothing of oneTBB, so ThreadSanitizer can judge it.
#pragma once

#include <sched.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <forward_list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace lllcount {

// A hash only picks the entries to look at; the caller's test then compares keys in full. So a key can also be a
// pattern to match, such as "these shapes at these offsets".
//
// Entries never change, and join a trie by one compare-and-swap, so a hit writes nothing that another core reads. A
// full table is replaced by an empty one. Each core holds a lock of its own while it is in a table: whoever has passed
// through all those locks knows that the old table is deserted, and frees it while the others go on.
template <class Memo>
class MemoCache {
 public:
  using Key = std::vector<std::uint32_t>;

  explicit MemoCache(std::size_t bytes) : capacity_(bytes), table_(bytes > 0 ? new Table : nullptr) {}
  MemoCache(const MemoCache&) = delete;
  MemoCache& operator=(const MemoCache&) = delete;
  ~MemoCache() { delete table_.load(); }

  [[nodiscard]] bool is_on() const { return capacity_ > 0; }

  // The newest memo stored under `hash` for whose key matches(key) is true.
  template <class Matches>
  std::optional<Memo> find(std::uint64_t hash, const Matches& matches) {
    if (!is_on()) return std::nullopt;
    const std::lock_guard lock(doors_[own_lane()].mutex);
    const Entry* const first = table_.load()->place_of(hash).second;
    if (first == nullptr) return std::nullopt;
    const Entry* entry = first->newest.load();
    for (std::size_t tries = 0; entry != nullptr && tries < kMostTries; ++tries, entry = entry->older) {
      if (matches(entry->key)) return entry->memo;
    }
    return std::nullopt;
  }

  // A full cache starts afresh: what is still in use soon returns, and eviction needs no bookkeeping.
  void insert(std::uint64_t hash, Key key, const Memo& memo) {
    key.shrink_to_fit();
    const std::size_t bytes = sizeof(Entry) + kOverhead + key.size() * sizeof(std::uint32_t);
    if (bytes > capacity_ / kLeastEntries) return;
    const std::size_t lane = own_lane();
    std::unique_lock lock(doors_[lane].mutex);
    Table& table = *table_.load();
    if (take_room(table, table.lanes[lane], bytes)) {
      return table.link(table.lanes[lane].entries.emplace_front(hash, std::move(key), memo));
    }
    if (table.is_retired.exchange(true)) return;
    lock.unlock();
    const std::unique_ptr<Table> full(table_.exchange(new Table));
    for (Door& door : doors_) const std::lock_guard passing(door.mutex);
  }

  // The memory in use or promised to a core, by the cache's own accounting.
  [[nodiscard]] std::size_t bytes() {
    const std::lock_guard lock(doors_[own_lane()].mutex);
    return is_on() ? table_.load()->granted.load() : 0;
  }

 private:
  static constexpr std::size_t kLanes = 256;
  static constexpr std::size_t kGrants = 16 * kLanes;  // A core takes its room in this many parts of the whole.
  static constexpr std::size_t kLeastEntries = 16;
  static constexpr std::size_t kMostTries = 512;  // Bounds the time of a miss.
  static constexpr std::size_t kOverhead = 48;    // What the list and the allocator add to an entry.
  static constexpr unsigned kRootBits = 10;
  static constexpr unsigned kChildBits = 2;

  // The first entry of a hash is the node of the trie, and heads the list of all with that hash.
  struct Entry {
    Entry(std::uint64_t own_hash, Key own_key, const Memo& own_memo)
        : hash(own_hash), key(std::move(own_key)), memo(own_memo) {}

    std::uint64_t hash;
    std::array<std::atomic<Entry*>, 1U << kChildBits> children{};
    std::atomic<Entry*> newest = this;
    Entry* older = nullptr;
    Key key;
    Memo memo;
  };

  struct alignas(64) Door {
    std::mutex mutex;
  };

  // What was inserted through one door, and is guarded by its lock.
  struct alignas(64) Lane {
    std::forward_list<Entry> entries;
    std::size_t room = 0;
  };

  struct Table {
    // Where the first entry of `hash` stands or would, and that entry.
    std::pair<std::atomic<Entry*>*, Entry*> place_of(std::uint64_t hash) {
      std::atomic<Entry*>* place = &roots[hash % roots.size()];
      for (std::uint64_t path = hash >> kRootBits;; path >>= kChildBits) {
        Entry* const entry = place->load();
        if (entry == nullptr || entry->hash == hash) return {place, entry};
        place = &entry->children[path % entry->children.size()];
      }
    }

    void link(Entry& entry) {
      while (true) {
        auto [place, first] = place_of(entry.hash);
        entry.older = first == nullptr ? nullptr : first->newest.load();
        Entry* expected = entry.older;
        if ((first == nullptr ? *place : first->newest).compare_exchange_strong(expected, &entry)) return;
      }
    }

    std::array<std::atomic<Entry*>, 1U << kRootBits> roots{};
    std::array<Lane, kLanes> lanes;
    std::atomic<std::size_t> granted = 0;
    std::atomic<bool> is_retired = false;
  };

  // Only a hint: a thread that moves to another core shares a door for a moment.
  static std::size_t own_lane() { return static_cast<unsigned>(sched_getcpu()) % kLanes; }

  bool take_room(Table& table, Lane& lane, std::size_t bytes) const {
    if (lane.room < bytes) {
      const std::size_t grant = std::max(bytes - lane.room, capacity_ / kGrants);
      std::size_t granted = table.granted;
      do {
        if (grant > capacity_ - granted) return false;
      } while (!table.granted.compare_exchange_weak(granted, granted + grant));
      lane.room += grant;
    }
    lane.room -= bytes;
    return true;
  }

  std::size_t capacity_;
  std::atomic<Table*> table_;
  std::array<Door, kLanes> doors_;
};

}  // namespace lllcount
