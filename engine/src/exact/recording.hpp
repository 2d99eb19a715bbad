// The third semiring: probabilities that record in an arithmetic circuit how they came about.
#pragma once

#include <vector>

#include "base/stack_map.hpp"
#include "exact/circuit_builder.hpp"
#include "exact/columns.hpp"

namespace lllcount::exact {

struct Recording {
  using Number = Recorded;
  static constexpr bool kSubtracts = false;
  static constexpr bool kIsWeighted = true;
  static constexpr bool kIsRecorded = true;

  struct Outcome {
    Recorded happens;
    Recorded fails;                   // If the builder keeps failure, and of a product of settings alone.
    Recorded free = Recorded::one();  // With that: all of the event's variables take any value.
  };

  class Product {
   public:
    void clear() {
      factors_.clear();
      settings_.clear();
      is_zero_ = false;
    }
    void times(const Outcome& event) {
      factors_.push_back(event);
      is_zero_ = is_zero_ || event.happens.value().is_zero();
    }
    void times_setting(const Domain& domain, Value value);
    void times_never() { times({{}, Recorded::one()}); }
    // In a smooth circuit, the variables of `whole` that are not `decided`, nor set, nor in the `counted` ranges.
    void times_free(ResidualFormula& formula, std::optional<Range> whole, std::optional<Variable> decided,
                    std::span<const Range> counted, Meter& meter);
    [[nodiscard]] bool is_zero() const { return is_zero_; }
    Outcome finish(Meter& meter);

   private:
    struct Set {
      Variable variable;
      std::size_t factor;
    };

    std::vector<Outcome> factors_;
    std::vector<Set> settings_;
    std::vector<CircuitBuilder::Product> terms_;
    StackSet named_;
    bool is_zero_ = false;
  };

  static bool wants_failure(const Meter& meter) { return meter.builder().keeps_failure(); }
  static Recorded weight(const Domain& domain, Value value) {
    return Recorded::leaf(domain.probabilities[value], domain.variable, value, Recorded::Relation::equal);
  }
  static Outcome complement(const Outcome& event) { return {event.fails, event.happens, event.free}; }
  static Outcome empty_sum(std::span<const Variable> variables, std::span<const Domain> domains, Meter& meter);
  static void add_row(Outcome& sum, bool holds, const Recorded& weight, Meter& meter) {
    Recorded& own = holds ? sum.happens : sum.fails;
    own = meter.builder().add_product(own, weight);
  }
  static void add_branch(Outcome& sum, const Domain& domain, Value value, const Outcome& rest, Meter& meter) {
    CircuitBuilder& builder = meter.builder();
    sum.happens = builder.add_product(sum.happens, weight(domain, value), rest.happens);
    if (builder.keeps_failure()) sum.fails = builder.add_product(sum.fails, weight(domain, value), rest.fails);
  }

  using Stored = Outcome;
  static const Stored& stored(const Outcome& event) { return event; }
  static const Outcome& restored(const Stored& event) { return event; }
  static std::size_t heap_bytes(const Stored& /*event*/) { return 0; }
  static std::size_t frame_bytes(const Outcome& /*sum*/) { return 0; }
};

// The products of a join come in no order, so they wait until each row's can be written side by side.
template <>
class Column<Recording> {
 public:
  void write_to(CircuitBuilder& builder) { builder_ = &builder; }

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
  void assign(std::span<const Recorded> numbers) {
    cells_.clear();
    for (const Recorded& number : numbers) cells_.push_back({number});
  }
  void set_to_ones(std::size_t rows) { cells_.assign(rows, {Recorded::one()}); }
  void reserve(std::size_t rows) { cells_.reserve(rows); }
  void allow_for(const Column& /*part*/) {}
  void copy(std::size_t first_row, const Column& part) { std::ranges::copy(part.cells_, cells_.data() + first_row); }
  void shape_like(const Column& other) { cells_.resize(other.cells_.size()); }
  void copy_row(std::size_t row, const Column& other, std::size_t in_other) { cells_[row] = other.cells_[in_other]; }

  [[nodiscard]] const Recorded& at(std::size_t row) const { return cells_[row].number; }
  void fetch(std::size_t row) const { prefetch(&cells_[row]); }
  void set_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    cells_[row] = {};
    add_product(row, a, in_a, b, in_b);
  }
  void add_product(std::size_t row, const Column& a, std::size_t in_a, const Column& b, std::size_t in_b) {
    const std::uint32_t previous = std::exchange(cells_[row].latest, static_cast<std::uint32_t>(waiting_.size()));
    if (previous == kNoProduct) touched_.push_back(static_cast<std::uint32_t>(row));
    waiting_.push_back({CircuitBuilder::Product(a.at(in_a), b.at(in_b)), previous});
    if (waiting_.size() == kMostWaiting) flush();
  }

  // Those of a plain count, so that both choose the same methods.
  static std::size_t product_bytes(const Column& /*a*/, const Column& /*b*/) { return sizeof(ExtendedFloat); }
  static double product_steps(const Column& /*a*/, const Column& /*b*/) { return 2.5; }
  [[nodiscard]] std::size_t bytes() const { return cells_.size() * sizeof(ExtendedFloat); }

 private:
  static constexpr std::uint32_t kNoProduct = ~std::uint32_t{0};
  static constexpr std::size_t kMostWaiting = 1U << 16U;

  struct Cell {
    Recorded number;                    // Without the products that wait.
    std::uint32_t latest = kNoProduct;  // Of those.
  };
  struct Waiting {
    CircuitBuilder::Product product;
    std::uint32_t previous;  // In the same row.
  };

  void flush();

  CircuitBuilder* builder_ = nullptr;
  Buffer<Cell> cells_;
  std::vector<Waiting> waiting_;
  std::vector<std::uint32_t> touched_;  // The rows for which some wait.
  std::vector<CircuitBuilder::Product> terms_;
};

}  // namespace lllcount::exact
