// Writing the sums and products of a count into an arithmetic circuit.
#pragma once

#include <cstdint>
#include <span>

#include "exact/arithmetic_circuit.hpp"

namespace lllcount {

struct CircuitRules {
  // What happens past the window: the count gives up; it goes on, to find the root; or it has done what was wanted.
  enum class Overflow : std::uint8_t { fails, goes_on, ends };

  bool is_smooth = false;  // Derivatives need that, and draws do not.
  Overflow overflow = Overflow::fails;
  ArithmeticCircuit::Window window = {};
};

namespace exact {

// A number, and the node that it is the value of. A leaf has no code until it is written.
class Recorded {
 public:
  using Relation = ArithmeticCircuit::Relation;

  Recorded() = default;
  static Recorded one() { return {1, ArithmeticCircuit::kOne}; }
  static Recorded leaf(double probability, Variable variable, Value value, Relation relation) {
    return {probability, kLeaf | std::uint64_t{variable} << 32U | value << 2U | static_cast<unsigned>(relation)};
  }

  [[nodiscard]] ExtendedFloat value() const { return value_; }

 private:
  friend class CircuitBuilder;
  static constexpr std::uint64_t kLeaf = std::uint64_t{1} << 63U;

  Recorded(ExtendedFloat value, std::uint64_t node) : value_(value), node_(node) {}

  ExtendedFloat value_;
  std::uint64_t node_ = ArithmeticCircuit::kOne;
};

// Ends a count under Overflow::ends.
struct WindowIsFull {};

// Its functions throw OutOfRoom where nodes run out, or past the window if that fails.
class CircuitBuilder {
 public:
  // Two factors and their product.
  class Product {
   public:
    Product() = default;
    explicit Product(const Recorded& left, const Recorded& right = Recorded::one())
        : value_(left.value_ * right.value_), left_(left.node_), right_(right.node_) {}

   private:
    friend class CircuitBuilder;
    ExtendedFloat value_;
    std::uint64_t left_ = 0;
    std::uint64_t right_ = 0;
  };

  // The root will be the probability of failure if it `keeps_failure`.
  CircuitBuilder(const Variables& variables, const CircuitRules& rules, bool keeps_failure);

  // Whether every leaf has a node. If not, nothing may be recorded.
  [[nodiscard]] bool has_room() const { return has_room_; }
  [[nodiscard]] bool is_smooth() const { return rules_.is_smooth; }
  [[nodiscard]] bool has_windows() const { return rules_.overflow != CircuitRules::Overflow::fails; }
  [[nodiscard]] bool keeps_failure() const { return keeps_failure_; }

  // Uses `products` as scratch.
  Recorded sum(std::span<Product> products);
  // addend + left * right
  Recorded add_product(const Recorded& addend, const Recorded& left, const Recorded& right = Recorded::one());
  Recorded product(const Recorded& left, const Recorded& right) { return add_product({}, left, right); }
  // The factor of a variable that takes any value.
  [[nodiscard]] Recorded free(Variable variable) const {
    return is_smooth() ? Recorded::leaf(1, variable, 0, Recorded::Relation::any) : Recorded::one();
  }

  [[nodiscard]] std::uint64_t size() const { return circuit_.size(); }
  // Takes back the terms after the first so many.
  void truncate(std::uint64_t size);
  ArithmeticCircuit finish(const Recorded& root) &&;

 private:
  // Longer sums are summed in groups, so that a draw reads few terms.
  static constexpr std::size_t kMostTerms = 8;

  [[nodiscard]] ArithmeticCircuit::Node code_of(std::uint64_t node) const;
  Recorded short_sum(std::span<const Product> products);

  CircuitRules rules_;
  bool keeps_failure_;
  bool has_room_ = true;
  ArithmeticCircuit circuit_;
};

}  // namespace exact
}  // namespace lllcount
