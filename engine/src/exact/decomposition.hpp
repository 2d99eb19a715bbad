// The search for a good tree decomposition: one greedy order after another, for as long as that pays.
#pragma once

#include <vector>

#include "exact/outline.hpp"

namespace lllcount::exact {

class Decomposition {
 public:
  Decomposition(const IncidenceGraph& graph, Numbers numbers) : graph_(graph), numbers_(numbers) {}

  // Tries at least one order, and more until all tries have taken `patience` steps, or their share of the best's.
  void improve(double patience, Outline& outline, Meter& meter);

  [[nodiscard]] bool exists() const { return !best_.order.empty(); }
  [[nodiscard]] std::span<const Node> order() const { return best_.order; }
  // As in Outline.
  [[nodiscard]] double steps() const { return best_.steps; }
  [[nodiscard]] double most_rows() const { return best_.most_rows; }
  [[nodiscard]] unsigned width() const { return best_.width; }

 private:
  struct Candidate {
    std::vector<Node> order;
    std::uint32_t longest_clique = 0;
    double steps = kInfinity;  // Also if there is an order, but it does not fit a key.
    double most_rows = kInfinity;
    unsigned width = 0;
  };

  [[nodiscard]] std::uint32_t tries_that_pay(double patience) const;
  Candidate try_order(std::uint32_t index, Outline& outline, Meter& meter) const;
  void consider(Candidate candidate);

  const IncidenceGraph& graph_;
  Numbers numbers_;
  Candidate best_;
  std::uint32_t tries_ = 0;
  bool hopeless_ = false;
  double spent_ = 0;
};

}  // namespace lllcount::exact
