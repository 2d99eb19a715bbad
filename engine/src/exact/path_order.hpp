// A breadth-first order of a graph's variables. It takes linear time, and suits chains, bands and small components.
#pragma once

#include <span>
#include <vector>

#include "exact/incidence_graph.hpp"

namespace lllcount::exact {

// On a grid, the first goes by diagonals and the second by rows, which have far fewer states.
enum class Sweep : std::uint8_t { from_end, from_side };

class PathOrder {
 public:
  // Valid until the next call.
  std::span<const Node> find(const IncidenceGraph& graph, Sweep sweep, Meter& meter);

 private:
  static std::vector<Node> side_of(const IncidenceGraph& graph, Meter& meter);
  void order_from(std::span<const Node> starts, const IncidenceGraph& graph, Meter& meter);

  Buffer<std::uint32_t> unreached_;  // A variable's constraints that are not reached; kNone once a node is taken.
  std::vector<Node> queue_;
  std::vector<Node> order_;
};

}  // namespace lllcount::exact
