// The scratch map of the hot loops.
#pragma once

#include <cstdint>
#include <utility>
#include <variant>
#include <vector>

namespace lllcount {

// A hash map from ids that forgets its newest entries first. That makes removal trivial under linear probing, and
// suits a recursion. Its memory follows the neighbourhood in hand, not the instance, so it stays in the first cache
// level and costs a hundred threads no more than it costs one. It allocates only when it outgrows its past.
template <class Item>
class StackMap {
 public:
  static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

  struct Entry {
    std::uint32_t key;
    std::uint32_t slot;
    [[no_unique_address]] Item item;
  };

  // The position of `key` in the order of insertion, or kAbsent.
  [[nodiscard]] std::uint32_t find(std::uint32_t key) const { return slots_[probe(key)].position; }
  [[nodiscard]] bool contains(std::uint32_t key) const { return find(key) != kAbsent; }

  // The position of `key`, and whether it is new. A new key gets a value-initialised item.
  std::pair<std::uint32_t, bool> insert(std::uint32_t key) {
    const std::uint32_t slot = probe(key);
    if (slots_[slot].key == key) return {slots_[slot].position, false};
    slots_[slot] = {key, size_};
    entries_[size_] = {key, slot, Item{}};
    if (++size_ == entries_.size()) grow();
    return {size_ - 1, true};
  }

  // Forgets all but the oldest `size` entries.
  void truncate(std::uint32_t size) {
    for (std::uint32_t position = size; position < size_; ++position) slots_[entries_[position].slot] = {};
    size_ = size;
  }
  void clear() { truncate(0); }

  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] std::uint32_t key(std::uint32_t position) const { return entries_[position].key; }
  Item& operator[](std::uint32_t position) { return entries_[position].item; }
  [[nodiscard]] const Entry* begin() const { return entries_.data(); }
  [[nodiscard]] const Entry* end() const { return entries_.data() + size_; }

 private:
  struct Slot {
    std::uint32_t key = kAbsent;
    std::uint32_t position = kAbsent;
  };

  [[nodiscard]] std::uint32_t probe(std::uint32_t key) const {
    std::uint32_t slot = key * 0x9E3779B1U >> shift_;
    while (slots_[slot].key != key && slots_[slot].key != kAbsent) slot = (slot + 1) & (kAbsent >> shift_);
    return slot;
  }

  [[gnu::noinline]] void grow() {
    slots_.assign(slots_.size() * 2, {});
    entries_.resize(entries_.size() * 2);
    --shift_;
    for (std::uint32_t position = 0; position < size_; ++position) {
      Entry& entry = entries_[position];
      entry.slot = probe(entry.key);
      slots_[entry.slot] = {entry.key, position};
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(512);
  std::vector<Entry> entries_ = std::vector<Entry>(128);
  std::uint32_t size_ = 0;
  std::uint32_t shift_ = 32 - 9;
};

using StackSet = StackMap<std::monostate>;

}  // namespace lllcount
