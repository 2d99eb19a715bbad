#include "exact/line_order.hpp"

#include <algorithm>
#include <utility>

namespace lllcount::exact {

std::span<const Node> LineOrder::find(const Network& network, Meter& meter) {
  constexpr Node kFewPieces = 5;  // With so few, any start is as good as the best.
  order_from(0, network, meter);
  // From the far end, so that a chain has one front, not two.
  if (network.piece_count() > kFewPieces) order_from(queue_.back(), network, meter);
  return order_;
}

// Finishes the pieces in the order in which they were started, and within one piece takes first the variables that
// start the fewest others.
void LineOrder::order_from(Node start, const Network& network, Meter& meter) {
  meter.charge(30 + 12 * std::uint64_t{network.size()} + 5 * network.edge_count());
  unreached_.resize(network.size());
  for (const Node node : id_range(0, network.size())) {
    unreached_[node] = static_cast<std::uint32_t>(network.edges(node).size());
  }
  queue_.clear();
  order_.clear();
  const auto reach = [&](Node piece) {
    if (std::exchange(unreached_[piece], kNone) == kNone) return;
    queue_.push_back(piece);
    for (const Network::Edge edge : network.edges(piece)) unreached_[edge.to] -= unreached_[edge.to] == kNone ? 0 : 1;
  };
  reach(start);
  for (std::size_t head = 0; head < queue_.size(); ++head) {  // NOLINT(modernize-loop-convert): the queue grows
    const std::size_t first = order_.size();
    for (const Network::Edge edge : network.edges(queue_[head])) {
      if (unreached_[edge.to] != kNone) order_.push_back(edge.to);
    }
    const std::span<Node> taken = std::span(order_).subspan(first);
    if (taken.size() > 1)
      std::ranges::sort(taken, {}, [&](Node node) { return std::uint64_t{unreached_[node]} << 32U | node; });
    for (const Node node : taken) {
      unreached_[node] = kNone;
      for (const Network::Edge edge : network.edges(node)) reach(edge.to);
    }
  }
}

}  // namespace lllcount::exact
