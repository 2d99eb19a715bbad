// The outcomes of components that the search has met before.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "exact/residuals.hpp"

namespace lllcount::exact {

// Spells out a component in full, so that equal keys mean equal components. The order of its pieces does not show.
class KeyWriter {
 public:
  void write(Residuals& residuals, Range component, std::string& key, Meter& meter);

 private:
  std::vector<std::uint64_t> order_;  // A piece's hash above its index.
  std::vector<char> bytes_;
};

// Holds two generations. When the younger fills half of the memory the older is dropped, and a hit in the older moves
// to the younger. What is evicted thus depends on the calls alone.
template <class Measure>
class ComponentCache {
 public:
  using Outcome = typename Measure::Outcome;

  explicit ComponentCache(std::size_t bytes) : generation_bytes_(bytes / 2) {}

  void clear() {
    if (!young_.empty()) young_ = Table();
    if (!old_.empty()) old_ = Table();
    young_bytes_ = 0;
  }

  // Null on a miss; valid until the next call.
  const Outcome* find(const std::string& key) {
    if (const auto entry = young_.find(key); entry != young_.end()) return &entry->second;
    if (old_.empty()) return nullptr;
    auto node = old_.extract(key);
    return node ? insert(key, std::move(node.mapped())) : nullptr;
  }

  const Outcome* insert(const std::string& key, Outcome outcome) {
    const std::size_t bytes = kEntryBytes + sizeof(Outcome) + key.size() + Measure::heap_bytes(outcome);
    if (bytes > generation_bytes_) return nullptr;
    if (young_bytes_ + bytes > generation_bytes_) {
      old_ = std::exchange(young_, Table());
      young_bytes_ = 0;
    }
    young_bytes_ += bytes;
    return &young_.emplace(key, std::move(outcome)).first->second;
  }

 private:
  using Table = std::unordered_map<std::string, Outcome>;
  static constexpr std::size_t kEntryBytes = 96;  // The node, its bucket, and the allocator's headers.

  std::size_t generation_bytes_;
  std::size_t young_bytes_ = 0;
  Table young_;
  Table old_;
};

}  // namespace lllcount::exact
