#include "exact/path_order.hpp"

#include <algorithm>
#include <array>
#include <queue>
#include <utility>

namespace lllcount::exact {

std::span<const Node> PathOrder::find(const IncidenceGraph& graph, Sweep sweep, Meter& meter) {
  if (sweep == Sweep::from_side) {
    order_from(side_of(graph, meter), graph, meter);
    return order_;
  }
  constexpr Node kFewResiduals = 5;  // With so few, any start is as good as the best.
  order_from(std::array{Node{0}}, graph, meter);
  // From the far end, so that a chain has one front, not two.
  if (graph.residual_count() > kFewResiduals) order_from(std::array{queue_.back()}, graph, meter);
  return order_;
}

// The constraints on a shortest way between two corners, which are variables of the least degree. It keeps to the
// variables of low degree, as a boundary does.
std::vector<Node> PathOrder::side_of(const IncidenceGraph& graph, Meter& meter) {
  meter.charge(2, graph.size() + graph.edge_count());
  const auto degree = [&](Node node) { return graph.edges(node).size(); };
  const Node corner = std::ranges::min(id_range(graph.residual_count(), graph.size()), {}, degree);
  std::vector<Node> before(graph.size(), kNone);
  std::vector<std::uint64_t> distances(graph.size(), ~std::uint64_t{0});
  using Reached = std::pair<std::uint64_t, Node>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> queue;
  queue.emplace(distances[corner] = 0, corner);
  Node last = corner;
  while (!queue.empty()) {
    const auto [distance, node] = queue.top();
    queue.pop();
    meter.charge(5);
    if (!graph.is_residual(node)) last = node;
    if (last != corner && degree(last) == degree(corner)) break;
    for (const IncidenceGraph::Edge edge : graph.edges(node)) {
      if (distances[edge.to] != ~std::uint64_t{0}) continue;
      before[edge.to] = node;
      queue.emplace(distances[edge.to] = distance + degree(edge.to), edge.to);
    }
  }
  std::vector<Node> side;
  for (Node node = last; node != kNone; node = before[node]) {
    if (graph.is_residual(node)) side.push_back(node);
  }
  if (side.empty()) side.push_back(0);
  return side;
}

// Finishes the constraints in the order in which they were started, and within one constraint takes
// first the variables that start the fewest others.
void PathOrder::order_from(std::span<const Node> starts, const IncidenceGraph& graph, Meter& meter) {
  meter.charge(6, 2.4, graph.size());
  meter.charge(1, graph.edge_count());
  unreached_.resize(graph.size());
  for (const Node node : id_range(0, graph.size())) {
    unreached_[node] = static_cast<std::uint32_t>(graph.edges(node).size());
  }
  queue_.clear();
  order_.clear();
  const auto reach = [&](Node residual) {
    if (std::exchange(unreached_[residual], kNone) == kNone) return;
    queue_.push_back(residual);
    for (const IncidenceGraph::Edge edge : graph.edges(residual))
      unreached_[edge.to] -= unreached_[edge.to] == kNone ? 0 : 1;
  };
  std::ranges::for_each(starts, reach);
  for (std::size_t head = 0; head < queue_.size(); ++head) {  // NOLINT(modernize-loop-convert): the queue grows
    const std::size_t first = order_.size();
    for (const IncidenceGraph::Edge edge : graph.edges(queue_[head])) {
      if (unreached_[edge.to] != kNone) order_.push_back(edge.to);
    }
    const std::span<Node> taken = std::span(order_).subspan(first);
    if (taken.size() > 1)
      std::ranges::sort(taken, {}, [&](Node node) { return std::uint64_t{unreached_[node]} << 32U | node; });
    for (const Node node : taken) {
      unreached_[node] = kNone;
      for (const IncidenceGraph::Edge edge : graph.edges(node)) reach(edge.to);
    }
  }
}

}  // namespace lllcount::exact
