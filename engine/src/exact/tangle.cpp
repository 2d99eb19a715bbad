// Contracting connected regions never raises the treewidth, and a graph in which all nodes have more than k neighbours
// has a treewidth above k.
#include "exact/tangle.hpp"

#include <algorithm>
#include <bitset>
#include <vector>

#include "exact/plan.hpp"

namespace lllcount::exact {
namespace {

constexpr std::size_t kRegions = 256;
constexpr std::size_t kLeastNodes = 8 * kRegions;

using Regions = std::bitset<kRegions>;

// Grows the regions breadth first from evenly spaced nodes, and returns the neighbours of each.
std::vector<Regions> contract(const IncidenceGraph& graph, Meter& meter) {
  std::vector<Regions> neighbours(kRegions);
  std::vector<std::uint16_t> region_of(graph.size(), kRegions);
  std::vector<Node> queue;
  for (std::uint16_t region = 0; region < kRegions; ++region) {
    queue.push_back(static_cast<Node>(graph.size() / kRegions * region));
    region_of[queue.back()] = region;
  }
  for (std::size_t head = 0; head < queue.size(); ++head) {  // NOLINT(modernize-loop-convert): the queue grows
    const std::uint16_t region = region_of[queue[head]];
    meter.charge(2, 0.8, graph.edges(queue[head]).size());
    for (const IncidenceGraph::Edge edge : graph.edges(queue[head])) {
      if (region_of[edge.to] == kRegions) {
        region_of[edge.to] = region;
        queue.push_back(edge.to);
      }
      if (region_of[edge.to] != region) neighbours[region].set(region_of[edge.to]);
    }
  }
  return neighbours;
}

}  // namespace

bool is_tangled(const IncidenceGraph& graph, Meter& meter) {
  if (graph.size() < kLeastNodes) return false;
  const std::vector<Regions> neighbours = contract(graph, meter);
  Regions core = ~Regions();
  for (Regions before; core != before;) {
    before = core;
    for (std::size_t region = 0; region < kRegions; ++region) {
      if ((neighbours[region] & core).count() < kKeyBits) core.reset(region);
    }
  }
  return core.any();
}

}  // namespace lllcount::exact
