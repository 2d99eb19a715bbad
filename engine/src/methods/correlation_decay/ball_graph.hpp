// The dependency graph of monotone nogoods, as far as one task has explored it, with the state of the expansion under
// way.
#pragma once

#include <span>
#include <vector>

#include "base/stack_map.hpp"
#include "lll/problem.hpp"

namespace lllcount {

// Roots that follow each other have nearly the same surroundings, so a constraint's neighbours are listed once for all
// of them. What has been listed never changes a result.
class BallGraph {
 public:
  // A set of one constraint's literals.
  using Mask = std::uint32_t;
  static constexpr ConstraintId kOut = ~ConstraintId{0};

  struct State {
    double probability;  // Of violation, given the assigned values.
    Mask open;           // The literals without a value.
    ConstraintId rank;   // Its id, or kOut while it is taken out.
  };

  struct Edge {
    double boost;  // One over the probability of the shared literals.
    std::uint32_t node;
    Mask shared;
    Mask shared_there;  // The same among the neighbour's literals, once that is listed too.
  };

  // Nogoods of which none conflicts with another.
  static bool is_monotone(const ComponentFacts& facts) { return facts.only_nogoods && facts.max_lll_weight == 1; }
  // Whether all such are narrow, with few neighbours and a probability that a double holds, and the order keeps them
  // near.
  static bool suits(const Problem& problem, Runtime& runtime);

  explicit BallGraph(const Problem& problem) : problem_(problem) {}

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  void clear() {
    nodes_.clear();
    edges_.clear();
  }

  std::uint32_t node_of(ConstraintId id) {
    const auto [node, is_new] = nodes_.insert(id);
    if (is_new) {
      const Local& local = problem_.locals[id];
      nodes_[node] = {{local.probability, static_cast<Mask>((std::uint64_t{1} << local.width) - 1), id}};
    }
    return node;
  }
  [[nodiscard]] ConstraintId id_of(std::uint32_t node) const { return nodes_.key(node); }
  State& operator[](std::uint32_t node) { return nodes_[node].state; }

  // Ends every reference to a state or an edge.
  void list(std::uint32_t node) {
    if (nodes_[node].first_edge == kUnlisted) list_edges(node);
  }
  // Of a listed node, as places for edge().
  [[nodiscard]] auto edges(std::uint32_t node) { return id_range(nodes_[node].first_edge, nodes_[node].last_edge); }
  [[nodiscard]] const Edge& edge(std::uint32_t place) const { return edges_[place]; }

 private:
  static constexpr std::uint32_t kUnlisted = ~std::uint32_t{0};

  struct Node {
    State state;
    std::uint32_t first_edge = kUnlisted;
    std::uint32_t last_edge = kUnlisted;
    std::uint32_t newest_edge = kUnlisted;  // That leads here.
  };

  void list_edges(std::uint32_t node);

  const Problem& problem_;
  StackMap<Node> nodes_;
  std::vector<Edge> edges_;
};

}  // namespace lllcount
