#include "exact/tree_order.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <queue>

#include "base/hash.hpp"

namespace lllcount::exact {
namespace {

// The pairs of nodes that have ever been joined. With it, no step has to read the long list of a hub.
class PairSet {
 public:
  explicit PairSet(std::size_t expected) : slots_(std::bit_ceil(4 * expected + 16), 0) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool contains(Node a, Node b) const { return slots_[slot_of(key_of(a, b))] != 0; }
  bool insert(Node a, Node b) {
    const std::uint64_t key = key_of(a, b);
    std::uint64_t& slot = slots_[slot_of(key)];
    if (slot != 0) return false;
    slot = key;
    if (2 * ++size_ > slots_.size()) grow();
    return true;
  }

 private:
  static std::uint64_t key_of(Node a, Node b) { return std::uint64_t{std::min(a, b)} << 32U | std::max(a, b); }

  [[nodiscard]] std::size_t slot_of(std::uint64_t key) const {
    std::size_t slot = scramble(key) & (slots_.size() - 1);
    while (slots_[slot] != 0 && slots_[slot] != key) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void grow() {
    for (const std::uint64_t key : std::exchange(slots_, Buffer<std::uint64_t>(2 * slots_.size(), 0))) {
      if (key != 0) slots_[slot_of(key)] = key;
    }
  }

  Buffer<std::uint64_t> slots_;
  std::size_t size_ = 0;
};

class Greedy {
 public:
  Greedy(const IncidenceGraph& graph, const Recipe& recipe, std::uint32_t most_neighbours, Meter& meter)
      : graph_(graph),
        recipe_(recipe),
        most_neighbours_(most_neighbours),
        meter_(meter),
        vertices_(graph.size()),
        pairs_(std::min<std::size_t>(graph.edge_count(), kCachedPairs)) {}

  std::vector<Node> run() {
    for (const Node residual : id_range(0, graph_.residual_count())) {
      add_residual(residual);
      if (pairs_.size() > kMostPairs) return {};
    }
    for (const Node node : id_range(0, graph_.size())) touch(node);
    for (requeue(); !queue_.empty() && pairs_.size() <= kMostPairs; requeue()) {
      const auto [score, node] = queue_.top();
      queue_.pop();
      meter_.charge(1.6, std::bit_width(queue_.size()));
      if (!vertices_[node].gone && vertices_[node].score == score) eliminate(node);
    }
    if (order_.size() < graph_.size()) return {};
    return std::move(order_);
  }

 private:
  static constexpr std::size_t kCachedPairs = 100'000;
  static constexpr std::size_t kMostPairs = 16'000'000;  // They take half a gibibyte.
  static constexpr std::uint64_t kUnqueued = ~std::uint64_t{0};

  struct Vertex {
    std::vector<Node> neighbours;  // Some may be gone.
    std::uint64_t triangles = 0;   // The edges among its neighbours, if the recipe needs them.
    std::uint64_t score = kUnqueued;
    std::uint32_t degree = 0;
    bool gone = false;
    bool touched = false;
  };
  using Entry = std::pair<std::uint64_t, Node>;

  [[nodiscard]] double probe_steps() const { return pairs_.size() > kCachedPairs ? 3 : 1; }

  void add_residual(Node residual) {
    const std::span<const IncidenceGraph::Edge> edges = graph_.edges(residual);
    if (edges.size() > recipe_.longest_clique) {
      for (const IncidenceGraph::Edge edge : edges) connect(residual, edge.to);
      return;
    }
    vertices_[residual].gone = true;
    order_.push_back(residual);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      for (const IncidenceGraph::Edge earlier : edges.first(i)) connect(earlier.to, edges[i].to);
    }
  }

  std::span<const Node> neighbours(Node node) {
    Vertex& vertex = vertices_[node];
    if (vertex.neighbours.size() > vertex.degree) {
      std::erase_if(vertex.neighbours, [&](Node other) { return vertices_[other].gone; });
    }
    return vertex.neighbours;
  }

  void connect(Node a, Node b) {
    meter_.charge(probe_steps());
    if (!pairs_.insert(a, b)) return;
    meter_.charge(8 + 2 * probe_steps());
    if (recipe_.by_fill) count_triangles(a, b);
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
      vertices_[from].neighbours.push_back(to);
      ++vertices_[from].degree;
    }
  }

  void count_triangles(Node a, Node b) {
    if (vertices_[a].degree > vertices_[b].degree) std::swap(a, b);
    meter_.charge(0.6 + probe_steps(), vertices_[a].degree);
    for (const Node third : neighbours(a)) {
      if (!pairs_.contains(third, b)) continue;
      for (const Node corner : {a, b, third}) ++vertices_[corner].triangles;
      touch(third);
    }
  }

  void eliminate(Node node) {
    neighbours(node);
    const std::vector<Node> clique = vertices_[node].neighbours;
    for (std::size_t i = 0; i < clique.size(); ++i) {
      for (const Node earlier : std::span(clique).first(i)) connect(earlier, clique[i]);
    }
    vertices_[node] = {.neighbours = {}, .gone = true};
    order_.push_back(node);
    for (const Node other : clique) {
      --vertices_[other].degree;
      if (recipe_.by_fill) vertices_[other].triangles -= clique.size() - 1;
      touch(other);
    }
  }

  void touch(Node node) {
    if (!std::exchange(vertices_[node].touched, true)) touched_.push_back(node);
  }

  [[nodiscard]] std::uint64_t score_of(Node node) const {
    const std::uint64_t degree = vertices_[node].degree;
    if (vertices_[node].gone || degree > most_neighbours_) return kUnqueued;
    const std::uint64_t tie = recipe_.seed == 0 ? 0 : scramble(recipe_.seed << 32U | node) >> 32U;
    if (!recipe_.by_fill) return degree << 32U | tie;
    const std::uint64_t fill = degree * (degree - 1) / 2 - vertices_[node].triangles;
    return fill << 40U | (recipe_.seed % 2 == 0 ? degree << 32U : 0) | tie;
  }

  void requeue() {
    meter_.charge(4, touched_.size());
    for (const Node node : touched_) {
      vertices_[node].touched = false;
      const std::uint64_t score = score_of(node);
      if (std::exchange(vertices_[node].score, score) != score && score != kUnqueued) queue_.emplace(score, node);
    }
    touched_.clear();
  }

  const IncidenceGraph& graph_;
  Recipe recipe_;
  std::uint32_t most_neighbours_;
  Meter& meter_;
  std::vector<Vertex> vertices_;
  PairSet pairs_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;  // It keeps outdated scores too.
  std::vector<Node> touched_;
  std::vector<Node> order_;
};

}  // namespace

std::vector<Node> tree_order(const IncidenceGraph& graph, const Recipe& recipe, std::uint32_t most_neighbours,
                             Meter& meter) {
  meter.charge(60, 8, graph.size());
  return Greedy(graph, recipe, most_neighbours, meter).run();
}

}  // namespace lllcount::exact
