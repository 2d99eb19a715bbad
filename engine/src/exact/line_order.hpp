// A breadth-first order of a network's variables. It takes linear time, and suits chains, bands and small components.
#pragma once

#include <span>
#include <vector>

#include "exact/network.hpp"

namespace lllcount::exact {

class LineOrder {
 public:
  // Valid until the next call.
  std::span<const Node> find(const Network& network, Meter& meter);

 private:
  void order_from(Node start, const Network& network, Meter& meter);

  Buffer<std::uint32_t> unreached_;  // For a variable, its pieces that are not reached; kNone once a node is taken.
  std::vector<Node> queue_;
  std::vector<Node> order_;
};

}  // namespace lllcount::exact
