// The search for a good tree decomposition: one greedy order after another, for as long as that pays.
#pragma once

#include <vector>

#include "exact/outline.hpp"

namespace lllcount::exact {

class Decomposition {
 public:
  Decomposition(const Network& network, bool in_integers) : network_(network), in_integers_(in_integers) {}

  // Tries at least one order, and more until all tries have taken `patience` ticks, or their share of the best's.
  void improve(double patience, Outline& outline, Meter& meter);

  [[nodiscard]] bool exists() const { return !order_.empty(); }
  [[nodiscard]] std::span<const Node> order() const { return order_; }
  // As in Outline.
  [[nodiscard]] double ticks() const { return ticks_; }
  [[nodiscard]] double most_rows() const { return most_rows_; }
  [[nodiscard]] unsigned width() const { return width_; }

 private:
  void try_next(Outline& outline, Meter& meter);

  const Network& network_;
  bool in_integers_;
  std::vector<Node> order_;
  double ticks_ = kInfinity;
  double most_rows_ = kInfinity;
  unsigned width_ = 0;
  std::uint32_t best_clique_ = 0;
  std::uint32_t tries_ = 0;
  bool hopeless_ = false;
  double spent_ = 0;
};

}  // namespace lllcount::exact
