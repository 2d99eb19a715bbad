// The numbers of a table's rows, side by side in one block: probabilities, or integers of one length.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <bit>

#include "exact/semirings.hpp"

namespace lllcount::exact {

template <class Semiring>
class Column;

// One count of roundoffs covers all rows.
template <>
class Column<Probabilities> {
 public:
  // Empties it, for sums of products of those columns' numbers.
  void expect(const Column& left, const Column& right) {
    cells_.clear();
    roundoffs_ = left.roundoffs_ + right.roundoffs_;
  }
  void resize(std::size_t rows) { cells_.resize(rows); }
  // Ends the writing of so many rows. Each product adds a roundoff, and so does each term of a sum but the first.
  void finish(std::size_t rows, std::uint64_t most_terms) {
    resize(rows);
    roundoffs_ += static_cast<double>(most_terms);
  }
  void assign(std::span<const Rounded> numbers) {
    resize(numbers.size());
    roundoffs_ = 0;
    for (std::size_t row = 0; row < numbers.size(); ++row) {
      set(row, numbers[row].value);
      roundoffs_ = std::max(roundoffs_, numbers[row].roundoffs);
    }
  }
  void set_to_ones(std::size_t rows) {
    cells_.assign(rows, std::bit_cast<Cell>(ExtendedFloat(1)));
    roundoffs_ = 0;
  }

  // These two write numbers with so many roundoffs.
  void start(double roundoffs) {
    cells_.clear();
    roundoffs_ = roundoffs;
  }
  void push_back(ExtendedFloat number) { cells_.push_back(std::bit_cast<Cell>(number)); }

  void reserve(std::size_t rows) { cells_.reserve(rows); }
  // These two take the rows of a finished column that expected the same products. Tasks may copy at once.
  void allow_for(const Column& part) { roundoffs_ = std::max(roundoffs_, part.roundoffs_); }
  void copy(std::size_t first_row, const Column& part) { std::ranges::copy(part.cells_, cells_.data() + first_row); }
  // These two take its rows in another order.
  void shape_like(const Column& other) {
    cells_.clear();
    cells_.resize(other.cells_.size());
    roundoffs_ = other.roundoffs_;
  }
  void copy_row(std::size_t row, const Column& other, std::size_t in_other) { cells_[row] = other.cells_[in_other]; }

  [[nodiscard]] Rounded at(std::size_t row) const { return {value(row), roundoffs_}; }
  void fetch(std::size_t row) const { prefetch(&cells_[row]); }
  void set_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    set(row, a.value(in_a) * b.value(in_b));
  }
  void add_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    set(row, value(row) + a.value(in_a) * b.value(in_b));
  }

  static std::size_t product_bytes(const Column& /*a*/, const Column& /*b*/) { return sizeof(Cell); }
  static double product_steps(const Column& /*a*/, const Column& /*b*/) { return 0.6; }
  [[nodiscard]] std::size_t bytes() const { return cells_.size() * sizeof(Cell); }

 private:
  // The bytes of an ExtendedFloat. Unlike those, they are not zeroed by the thread that allocates them.
  struct Cell {
    double first;
    std::int64_t second;
  };

  [[nodiscard]] ExtendedFloat value(std::size_t row) const { return std::bit_cast<ExtendedFloat>(cells_[row]); }
  void set(std::size_t row, ExtendedFloat number) { cells_[row] = std::bit_cast<Cell>(number); }

  Buffer<Cell> cells_;
  double roundoffs_ = 0;
};

// The digits are the column's own, and not GMP's, which would abort if it could not allocate them.
template <>
class Column<Counts> {
 public:
  void expect(const Column& left, const Column& right) {
    limbs_.clear();
    stride_ = left.length_ + right.length_ + 1;
    length_ = 1;
  }
  void resize(std::size_t rows) { limbs_.resize(rows * stride_); }
  void finish(std::size_t rows, std::uint64_t most_terms);
  void assign(std::span<const mpz_class> numbers);
  void set_to_ones(std::size_t rows) {
    stride_ = length_ = 1;
    limbs_.assign(rows, 1);
  }

  void reserve(std::size_t rows) { limbs_.reserve(rows * stride_); }
  void allow_for(const Column& part) { length_ = std::max(length_, part.length_); }
  void copy(std::size_t first_row, const Column& part) { std::ranges::copy(part.limbs_, digits(first_row)); }
  void shape_like(const Column& other) {
    limbs_.clear();
    stride_ = length_ = other.length_;
    resize(other.limbs_.size() / other.stride_);
  }
  void copy_row(std::size_t row, const Column& other, std::size_t in_other) {
    std::copy_n(other.digits(in_other), length_, digits(row));
  }

  [[nodiscard]] mpz_class at(std::size_t row) const { return Counts::from_digits({digits(row), length_}); }
  void fetch(std::size_t row) const { prefetch(digits(row)); }
  void set_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    multiply(digits(row), a, in_a, b, in_b);
    digits(row)[stride_ - 1] = 0;
  }
  void add_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    mp_limb_t* const sum = digits(row);
    if (b.length_ > 1) return add_long_product(sum, a, in_a, b, in_b);
    const mp_limb_t carry = mpn_addmul_1(sum, a.digits(in_a), a.length(), *b.digits(in_b));
    sum[a.length_] += carry;
    sum[a.length_ + 1] += sum[a.length_] < carry ? 1 : 0;
  }

  static std::size_t product_bytes(const Column& a, const Column& b) {
    return (a.length_ + b.length_ + 1) * sizeof(mp_limb_t);
  }
  static double product_steps(const Column& a, const Column& b) {
    return 0.8 + Counts::digit_steps(a.length_, b.length_);
  }
  [[nodiscard]] std::size_t bytes() const { return limbs_.size() * sizeof(mp_limb_t); }

 private:
  [[nodiscard]] mp_size_t length() const { return static_cast<mp_size_t>(length_); }
  [[nodiscard]] const mp_limb_t* digits(std::size_t row) const { return limbs_.data() + row * stride_; }
  mp_limb_t* digits(std::size_t row) { return limbs_.data() + row * stride_; }

  static void multiply(mp_limb_t* product, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    if (b.length_ == 1) {
      product[a.length_] = mpn_mul_1(product, a.digits(in_a), a.length(), *b.digits(in_b));
    } else if (a.length_ >= b.length_) {
      mpn_mul(product, a.digits(in_a), a.length(), b.digits(in_b), b.length());
    } else {
      mpn_mul(product, b.digits(in_b), b.length(), a.digits(in_a), a.length());
    }
  }
  void add_long_product(mp_limb_t* sum, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b);

  Buffer<mp_limb_t> limbs_;
  Buffer<mp_limb_t> product_;
  std::size_t stride_ = 1;
  std::size_t length_ = 1;  // Of the longest number, once the column is finished.
};

}  // namespace lllcount::exact
