// A breadth-first order of a graph's variables. It takes linear time, and suits chains, bands and small components.
#pragma once

#include <span>
#include <vector>

#include "exact/incidence_graph.hpp"

namespace lllcount::exact {

class PathOrder {
 public:
  // Valid until the next call.
  std::span<const Node> find(const IncidenceGraph& graph, Meter& meter);

 private:
  void order_from(Node start, const IncidenceGraph& graph, Meter& meter);

  Buffer<std::uint32_t> unreached_;  // A variable's constraints that are not reached; kNone once a node is taken.
  std::vector<Node> queue_;
  std::vector<Node> order_;
};

}  // namespace lllcount::exact
