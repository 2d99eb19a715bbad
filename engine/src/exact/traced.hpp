// A third thing for the counter to add up: probabilities that write to a tape how they came about.
#pragma once

#include <vector>

#include "exact/columns.hpp"
#include "exact/tape.hpp"

namespace lllcount::exact {

struct Traced {
  using Number = Sourced;
  static constexpr bool kKeepsFailure = false;
  static constexpr bool kIsWeighted = true;
  static constexpr bool kIsTraced = true;

  struct Outcome {
    Sourced happens;
    Sourced fails = {};  // Only of a product of settings alone.
  };

  class Product {
   public:
    void clear() {
      factors_.clear();
      misses_.clear();
      is_zero_ = false;
    }
    void times(const Outcome& event) {
      factors_.push_back(event.happens);
      is_zero_ = is_zero_ || event.happens.value.is_zero();
    }
    void times_setting(const Domain& domain, Value value) {
      times({weight(domain, value)});
      const bool has_one_other = domain.probabilities.size() == 2;
      misses_.push_back({probability_of_others(domain.probabilities, value),
                         Source::setting(domain.variable, has_one_other ? 1 - value : value, !has_one_other)});
    }
    void times_never() { times({}); }
    [[nodiscard]] bool is_zero() const { return is_zero_; }

    // Settings fail where the first of them does, and the later variables are then free.
    Outcome finish(Meter& meter) {
      Tape& tape = meter.tape();
      const bool has_settings_alone = misses_.size() == factors_.size();
      Sourced all{1};
      terms_.clear();
      for (std::size_t index = 0; index < factors_.size(); ++index) {
        if (has_settings_alone) terms_.push_back({all.value * misses_[index].value, all.source, misses_[index].source});
        all = tape.product(all, factors_[index]);
      }
      return {all, tape.sum(terms_)};
    }

   private:
    std::vector<Sourced> factors_;
    std::vector<Sourced> misses_;
    std::vector<Tape::Product> terms_;
    bool is_zero_ = false;
  };

  static Sourced weight(const Domain& domain, Value value) {
    return {domain.probabilities[value], Source::setting(domain.variable, value, false)};
  }
  static Outcome complement(const Outcome& event) { return {event.fails, event.happens}; }
  static Outcome empty_sum(std::span<const Variable> /*variables*/, std::span<const Domain> /*domains*/,
                           Meter& /*meter*/) {
    return {};
  }
  static void add(Outcome& sum, const Sourced& term, Meter& meter) {
    sum.happens = meter.tape().sum(sum.happens, term);
  }
  static void add_branch(Outcome& sum, const Domain& domain, Value value, const Outcome& rest, Meter& meter) {
    const Sourced own = weight(domain, value);
    std::array terms{Tape::Product{sum.happens.value, sum.happens.source, {}},
                     Tape::Product{own.value * rest.happens.value, own.source, rest.happens.source}};
    sum.happens = meter.tape().sum(terms);
  }

  using Stored = Sourced;
  static Stored stored(const Outcome& event) { return event.happens; }
  static Outcome restored(const Stored& happens) { return {happens}; }
  static std::size_t heap_bytes(const Stored& /*happens*/) { return 0; }
  static std::size_t frame_bytes(const Outcome& /*sum*/) { return 0; }
};

// The products of a join come in no order, so they wait until each row's can be written side by side. Sizes and ticks
// are given as those of plain probabilities, so that the same methods are taken.
template <>
class Column<Traced> {
 public:
  void write_to(Tape& tape) { tape_ = &tape; }
  void expect(const Column& /*left*/, const Column& /*right*/) {
    cells_.clear();
    waiting_.clear();
    touched_.clear();
  }
  void resize(std::size_t rows) { cells_.resize(rows); }
  void finish(std::size_t rows, std::uint64_t /*most_terms*/) {
    flush();
    resize(rows);
  }
  void assign(std::span<const Sourced> numbers) {
    cells_.clear();
    for (const Sourced& number : numbers) cells_.push_back({number});
  }
  void set_to_ones(std::size_t rows) { cells_.assign(rows, {{1}}); }

  void reserve(std::size_t rows) { cells_.reserve(rows); }
  void allow_for(const Column& /*part*/) {}
  void copy(std::size_t first_row, const Column& part) { std::ranges::copy(part.cells_, cells_.data() + first_row); }
  void shape_like(const Column& other) { cells_.resize(other.cells_.size()); }
  void copy_row(std::size_t row, const Column& other, std::size_t in_other) { cells_[row] = other.cells_[in_other]; }

  [[nodiscard]] const Sourced& at(std::size_t row) const { return cells_[row].number; }
  void fetch(std::size_t row) const { prefetch(&cells_[row]); }
  void set_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    cells_[row] = {};
    add_product(row, a, in_a, b, in_b);
  }
  void add_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    const std::uint32_t previous = std::exchange(cells_[row].latest, static_cast<std::uint32_t>(waiting_.size()));
    if (previous == kNoProduct) touched_.push_back(static_cast<std::uint32_t>(row));
    waiting_.push_back({{a.at(in_a).value * b.at(in_b).value, a.at(in_a).source, b.at(in_b).source}, previous});
    if (waiting_.size() == kMostWaiting) flush();
  }

  static std::size_t product_bytes(const Column& /*a*/, const Column& /*b*/) { return sizeof(ExtendedFloat); }
  static std::uint64_t product_ticks(const Column& /*a*/, const Column& /*b*/) { return 3; }
  [[nodiscard]] std::size_t bytes() const { return cells_.size() * sizeof(ExtendedFloat); }

 private:
  static constexpr std::uint32_t kNoProduct = ~std::uint32_t{0};
  static constexpr std::size_t kMostWaiting = 1U << 16U;

  struct Cell {
    Sourced number;                     // Without the products that wait.
    std::uint32_t latest = kNoProduct;  // Of those.
  };
  struct Waiting {
    Tape::Product product;
    std::uint32_t previous;  // In the same row.
  };

  [[gnu::noinline]] void flush() {
    for (const std::uint32_t row : touched_) {
      Cell& cell = cells_[row];
      terms_.clear();
      if (!cell.number.value.is_zero()) terms_.push_back({cell.number.value, cell.number.source, {}});
      for (; cell.latest != kNoProduct; cell.latest = waiting_[cell.latest].previous) {
        terms_.push_back(waiting_[cell.latest].product);
      }
      cell.number = tape_->sum(terms_);
    }
    waiting_.clear();
    touched_.clear();
  }

  Tape* tape_ = nullptr;
  Buffer<Cell> cells_;
  std::vector<Waiting> waiting_;
  std::vector<std::uint32_t> touched_;  // The rows for which some wait.
  std::vector<Tape::Product> terms_;
};

}  // namespace lllcount::exact
