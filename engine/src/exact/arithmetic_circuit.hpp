// An exact count that was kept: its sums of products, which can be evaluated under new weights, differentiated
// (derivatives.hpp) and sampled. docs/internals/circuits.md has the arguments.
//
// The terms of a sum exclude each other, and the factors of a term share no variable. A circuit is *smooth* if,
// besides, all terms of a sum name the same variables. Otherwise a variable that a term does not name is free there.
#pragma once

#include <cassert>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "model/variables.hpp"
#include "runtime/runtime.hpp"
#include "runtime/stream.hpp"

namespace lllcount {
namespace exact {
class CircuitBuilder;
}

class ArithmeticCircuit {
 public:
  // The constant 1, a sum by the place of its first term, or from kFirstLeaf on a leaf.
  using Node = std::uint32_t;
  static constexpr Node kOne = 0;
  static constexpr Node kFirstLeaf = Node{1} << 31U;

  // The probability that a variable has a value, that it has another, or that it has any.
  enum class Relation : std::uint8_t { equal, other, any };
  struct Leaf {
    Variable variable;
    Value value;
    Relation relation;
  };

  // The terms of a sum are consecutive, and their factors have lower places.
  class Term {
   public:
    Term() = default;
    Term(Node left_factor, Node right_factor, bool is_last)
        : left(left_factor), right(right_factor), share_(is_last ? -0.0 : 0.0) {}

    [[nodiscard]] bool is_last() const { return std::signbit(share_); }
    // Of its sum, under the weights of the latest evaluation. It is 0 only if the term is.
    [[nodiscard]] double share() const { return std::abs(share_); }
    void set_share(ExtendedFloat value, ExtendedFloat sum) {
      share_ = std::copysign(value.is_zero() ? 0 : std::max((value / sum).value(), kLeastShare), share_);
    }

    Node left;
    Node right;

   private:
    double share_;
  };
  // Smaller shares are raised to this, so that nothing possible underflows to 0.
  static constexpr double kLeastShare = 1e-305;

  // A circuit that is too large to keep is made again in windows: the sums with places from `first` to before `last`.
  struct Window {
    std::uint64_t first = 1;
    std::uint64_t last = kFirstLeaf;
  };

  static bool is_sum(Node node) { return node != kOne && node < kFirstLeaf; }
  [[nodiscard]] Leaf leaf(Node node) const {
    const Node low = node & ((1U << leaf_bits_) - 1);
    return {(node - kFirstLeaf) >> leaf_bits_, low / 4, static_cast<Relation>(low % 4)};
  }
  [[nodiscard]] const Term& operator[](Node place) const {
    assert(place >= window_.first && place < end_);
    return pages_[(place - window_.first) / kPage][(place - window_.first) % kPage];
  }

  [[nodiscard]] Node root() const { return root_; }
  // Its terms, kept or not.
  [[nodiscard]] std::uint64_t size() const { return end_ - 1; }
  [[nodiscard]] bool is_whole() const { return window_.first == 1 && end_ <= window_.last; }

  // Frees the window, and keeps the root.
  void drop_terms() {
    pages_ = {};
    window_.last = window_.first;
  }

  // The probability of its event under these distributions, which derivatives and draws follow from then on. It must
  // be whole, and a value that had no weight when it was compiled must have none now. The variables past these are
  // the gates of a Tseitin encoding, and weigh nothing.
  ExtendedFloat evaluate(const Variables& variables, const Runtime& runtime);

  // Top-down sampling: each sum picks a term by its share. It goes down from the nodes in `open`, and leaves there
  // those outside the window. `draw` starts with each value drawn by its own distribution.
  void descend(std::vector<Node>& open, std::span<Value> draw, const Variables& variables, Stream& stream) const;

 private:
  friend class exact::CircuitBuilder;
  static constexpr std::size_t kPage = 1U << 17U;

  [[nodiscard]] bool has(Node sum) const { return sum >= window_.first && sum < window_.last; }

  std::vector<Buffer<Term>> pages_;
  Window window_;
  std::uint64_t end_ = 1;
  Node root_ = kOne;
  unsigned leaf_bits_ = 0;
};

}  // namespace lllcount
