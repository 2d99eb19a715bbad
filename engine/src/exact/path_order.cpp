#include "exact/path_order.hpp"

#include <algorithm>
#include <utility>

namespace lllcount::exact {

std::span<const Node> PathOrder::find(const IncidenceGraph& graph, Meter& meter) {
  constexpr Node kFewResiduals = 5;  // With so few, any start is as good as the best.
  order_from(0, graph, meter);
  // From the far end, so that a chain has one front, not two.
  if (graph.residual_count() > kFewResiduals) order_from(queue_.back(), graph, meter);
  return order_;
}

// Finishes the constraints in the order in which they were started, and within one constraint takes
// first the variables that start the fewest others.
void PathOrder::order_from(Node start, const IncidenceGraph& graph, Meter& meter) {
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
  reach(start);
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
