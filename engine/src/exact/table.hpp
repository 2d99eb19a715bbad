// A table of an elimination, and the sums that make one.
#pragma once

#include <bit>
#include <cstring>

#include "exact/columns.hpp"
#include "exact/plan.hpp"

namespace lllcount::exact {

// A key that is not listed has the weight zero, and one that is listed twice has the sum.
template <class Semiring>
struct Table {
  Buffer<Key> keys;
  Column<Semiring> weights;

  [[nodiscard]] std::size_t rows() const { return keys.size(); }
  [[nodiscard]] std::size_t bytes() const { return rows() * sizeof(Key) + weights.bytes(); }
  void reserve(std::size_t room) {
    keys.reserve(room);
    weights.reserve(room);
  }
};

// A number below 2^bits, for 1 to 32 bits.
inline std::size_t slot_of(Key key, unsigned bits) { return (key ^ key >> 29U) * 0x9E3779B97F4A7C15U >> (64 - bits); }

// Adds up products of two tables' weights by key. Rows come in the order in which their keys first do.
template <class Semiring>
class Sums {
 public:
  // If the keys are `distinct`, none is looked up.
  void start(Table<Semiring>& result, const Table<Semiring>& left, const Table<Semiring>& right,
             std::size_t expected_rows, std::size_t most_rows, bool distinct) {
    result_ = &result;
    left_ = &left.weights;
    right_ = &right.weights;
    most_rows_ = most_rows;
    distinct_ = distinct;
    rows_ = 0;
    most_terms_ = 1;
    result.weights.expect(left.weights, right.weights);
    make_room(expected_rows);
  }

  // False if that makes too many rows, or terms in one.
  bool add(Key key, std::size_t left_row, std::size_t right_row) {
    Slot* slot = distinct_ ? nullptr : &find(key);
    if (slot != nullptr && slot->terms != 0) {
      result_->weights.add_product(slot->row, *left_, left_row, *right_, right_row);
      most_terms_ = std::max(most_terms_, ++slot->terms);
      return slot->terms != 0;
    }
    if (rows_ == room_) [[unlikely]] {
      if (rows_ == most_rows_) return false;
      grow();
      if (slot != nullptr) slot = &find(key);
    }
    if (slot != nullptr) *slot = {static_cast<std::uint32_t>(rows_), 1};
    result_->keys[rows_] = key;
    result_->weights.set_product(rows_++, *left_, left_row, *right_, right_row);
    return true;
  }

  void finish() {
    result_->keys.resize(rows_);
    result_->weights.finish(rows_, most_terms_);
  }

 private:
  struct Slot {
    std::uint32_t row;
    std::uint32_t terms;  // Zero if the slot is free.
  };

  Slot& find(Key key) {
    std::size_t slot = slot_of(key, bits_);
    while (slots_[slot].terms != 0 && result_->keys[slots_[slot].row] != key) slot = (slot + 1) & (slots_.size() - 1);
    return slots_[slot];
  }

  void make_room(std::size_t rows) {
    room_ = std::min(std::max<std::size_t>(rows, 1), most_rows_);
    result_->keys.resize(room_);
    result_->weights.resize(room_);
    if (distinct_) return;
    bits_ = static_cast<unsigned>(std::bit_width(2 * room_ + room_ / 2));
    slots_.resize(std::size_t{1} << bits_);
    std::memset(slots_.data(), 0, slots_.size() * sizeof(Slot));
  }

  [[gnu::noinline]] void grow() {
    const Buffer<Slot> old = std::exchange(slots_, {});
    make_room(4 * room_);
    if (distinct_) return;
    for (const Slot slot : old) {
      if (slot.terms != 0) find(result_->keys[slot.row]) = slot;
    }
  }

  Table<Semiring>* result_ = nullptr;
  const Column<Semiring>* left_ = nullptr;
  const Column<Semiring>* right_ = nullptr;
  Buffer<Slot> slots_;  // A hash table.
  std::uint32_t most_terms_ = 1;
  unsigned bits_ = 1;
  std::size_t rows_ = 0;
  std::size_t room_ = 0;
  std::size_t most_rows_ = 0;
  bool distinct_ = false;
};

}  // namespace lllcount::exact
