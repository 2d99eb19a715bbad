// The sums and products of an exact count, written down so that a draw can go back through them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/extended_float.hpp"
#include "model/variables.hpp"

namespace lllcount::exact {

// What a number is the probability of: a variable's value, its other values, a sum on the tape, or something certain.
class Source {
 public:
  constexpr Source() = default;
  static Source setting(Variable variable, Value value, bool others) {
    return Source(kSetting | std::uint64_t{variable} << 32U | std::uint64_t{value} << 1U | (others ? 1U : 0U));
  }

  [[nodiscard]] bool is_certain() const { return bits_ == 0; }

 private:
  friend class Tape;
  static constexpr std::uint64_t kSetting = std::uint64_t{1} << 63U;

  explicit Source(std::uint64_t bits) : bits_(bits) {}

  std::uint64_t bits_ = 0;
};

struct Sourced {
  ExtendedFloat value;
  Source source = {};
};

// Ends a count whose tape has what was wanted.
struct TapeIsFull {};

// A sum is a few consecutive terms, and is named by the place of the first. Its factors always have lower places.
class Tape {
 public:
  // A source in 32 bits: 0 if it is certain, a place, or else a setting, from kFirstSetting on.
  using Code = std::uint32_t;
  static constexpr Code kFirstSetting = Code{1} << 31U;

  struct Product {
    ExtendedFloat value;
    Source left;
    Source right;
  };
  struct Term {
    double share;  // Of this term and those before it in its sum. The last has 1.
    Code left;
    Code right;
  };
  struct Choice {
    Variable variable;
    Value value;
    bool others;  // Any value but that.
  };

  // Keeps the sums with places from `first` to before `last`. Past those it throws TapeIsFull if `stops` is set.
  // Like the functions below, it throws OutOfRoom where codes run out.
  Tape(const Variables& variables, std::uint64_t first, std::uint64_t last, bool stops);

  // Uses `products` as scratch.
  Sourced sum(std::span<Product> products);
  Sourced sum(const Sourced& a, const Sourced& b);
  Sourced product(const Sourced& a, const Sourced& b);

  static bool is_place(Code code) { return code != 0 && code < kFirstSetting; }
  [[nodiscard]] Code code_of(Source source) const;
  [[nodiscard]] Choice choice_of(Code code) const {
    return {(code - kFirstSetting) >> value_bits_, (code & ((1U << value_bits_) - 1)) / 2, code % 2 == 1};
  }

  // The place after the last sum, kept or not.
  [[nodiscard]] std::uint64_t end() const { return end_; }
  [[nodiscard]] bool has(Code place) const { return place >= first_ && place < last_; }
  [[nodiscard]] const Term& operator[](Code place) const {
    return pages_[(place - first_) / kPage][(place - first_) % kPage];
  }

 private:
  // Longer sums are summed in groups, so that a draw reads few terms.
  static constexpr std::size_t kMostTerms = 8;
  static constexpr std::size_t kPage = 1U << 17U;

  Sourced short_sum(std::span<const Product> products);
  void write(const Term& term);

  std::uint64_t first_;
  std::uint64_t last_;
  bool stops_;
  unsigned value_bits_ = 0;
  std::uint64_t end_ = 1;
  std::vector<Buffer<Term>> pages_;
};

}  // namespace lllcount::exact
