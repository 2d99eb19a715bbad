// The outcomes of components that the search has met before.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "exact/residual_formula.hpp"
#include "exact/tuning.hpp"

namespace lllcount::exact {

// Spells out a component in full, so that equal keys mean equal components. The order of its constraints does
// not show.
class KeyWriter {
 public:
  void write(ResidualFormula& formula, Range component, std::string& key, Meter& meter);

 private:
  std::vector<std::uint64_t> order_;  // A constraint's hash above its index.
  std::vector<char> bytes_;
};

// Holds two generations. When the younger fills half of the memory the older is dropped, and a hit in the older moves
// to the younger. What is evicted thus depends on the calls alone.
template <class Semiring>
class ComponentCache {
 public:
  using Stored = typename Semiring::Stored;

  explicit ComponentCache(std::size_t bytes) : generation_bytes_(bytes / 2) {}

  void clear() {
    if (!young_.empty()) young_ = Table();
    if (!old_.empty()) old_ = Table();
    young_bytes_ = misses_ = late_hits_ = 0;
  }

  // Null on a miss; valid until the next call. Times are in steps.
  const Stored* find(const std::string& key, double now) {
    Entry* entry = nullptr;
    if (const auto young = young_.find(key); young != young_.end()) {
      entry = &young->second;
    } else if (auto node = old_.empty() ? typename Table::node_type() : old_.extract(key)) {
      entry = add(key, std::move(node.mapped()));
    }
    if (entry == nullptr) {
      ++misses_;
      return nullptr;
    }
    if (now - std::exchange(entry->last_used, now) > tuning::kLateSteps) ++late_hits_;
    return &entry->outcome;
  }

  void insert(const std::string& key, Stored outcome, double now) { add(key, {std::move(outcome), now}); }

  [[nodiscard]] std::uint64_t misses() const { return misses_; }
  [[nodiscard]] std::uint64_t late_hits() const { return late_hits_; }

 private:
  struct Entry {
    Stored outcome;
    double last_used;
  };
  using Table = std::unordered_map<std::string, Entry>;
  static constexpr std::size_t kEntryBytes = 96;  // The node, its bucket, and the allocator's headers.

  Entry* add(const std::string& key, Entry entry) {
    const std::size_t bytes = kEntryBytes + sizeof(Entry) + key.size() + Semiring::heap_bytes(entry.outcome);
    if (bytes > generation_bytes_) return nullptr;
    if (young_bytes_ + bytes > generation_bytes_) {
      old_ = std::exchange(young_, Table());
      young_bytes_ = 0;
    }
    young_bytes_ += bytes;
    return &young_.emplace(key, std::move(entry)).first->second;
  }

  std::size_t generation_bytes_;
  std::size_t young_bytes_ = 0;
  std::uint64_t misses_ = 0;
  std::uint64_t late_hits_ = 0;
  Table young_;
  Table old_;
};

}  // namespace lllcount::exact
