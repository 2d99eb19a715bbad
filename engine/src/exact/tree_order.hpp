// Greedy elimination orders of a graph's nodes. Each stands for a tree decomposition.
#pragma once

#include <cstdint>
#include <vector>

#include "exact/incidence_graph.hpp"

namespace lllcount::exact {

struct Recipe {
  std::uint32_t longest_clique = 3;  // A longer constraint stays a node, and does not join its variables.
  bool by_fill = false;              // Takes the node that adds the fewest edges, not the one with the fewest.
  std::uint64_t seed = 0;            // Breaks ties.
};

// Empty if it comes to where every node has more than `most_neighbours`.
std::vector<Node> tree_order(const IncidenceGraph& graph, const Recipe& recipe, std::uint32_t most_neighbours,
                             Meter& meter);

}  // namespace lllcount::exact
