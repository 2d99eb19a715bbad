#include "methods/correlation_decay/ball_graph.hpp"

#include <limits>

#include "methods/correlation_decay/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::ball;

// Whether most neighbours, in a sample, are near in the order.
bool keeps_neighbours_near(const Problem& problem) {
  std::size_t near = 0;
  std::size_t far = 0;
  for (std::size_t id = 0; id < problem.size(); id += 1 + problem.size() / kSampled) {
    const std::span<const Literal> scope = problem.system().scope(static_cast<ConstraintId>(id));
    for (const Literal literal : scope.first(std::min<std::size_t>(scope.size(), 8))) {
      const std::span<const Occurrence> list = problem.occurrences()[literal.variable];
      if (list.size() > 1) ++(list.back().constraint - list.front().constraint < kNear ? near : far);
    }
  }
  return near > far;
}

}  // namespace

bool BallGraph::suits(const Problem& problem, Runtime& runtime) {
  const auto is_unfit = [&](ConstraintId id) {
    const Local& local = problem.locals[id];
    return (local.width > std::numeric_limits<Mask>::digits || local.visits > kMostVisits ||
            local.probability <= kTiny) &&
           is_monotone(problem.facts_of(id));
  };
  return keeps_neighbours_near(problem) && !runtime.any_of(Blocks(problem.size(), 1U << 13U), is_unfit);
}

void BallGraph::list_edges(std::uint32_t node) {
  const ConstraintId id = id_of(node);
  const auto first = static_cast<std::uint32_t>(edges_.size());
  auto last = first;
  Mask bit = 1;
  for (const Literal literal : problem_.system().scope(id)) {
    const double boost = 1 / problem_.system().variables.probability(literal.variable, literal.value);
    for (const Occurrence occurrence : problem_.occurrences()[literal.variable]) {
      if (occurrence.constraint == id) continue;
      const std::uint32_t other = node_of(occurrence.constraint);
      std::uint32_t& place = nodes_[other].newest_edge;
      if (place - first >= last - first) {
        place = last++;
        edges_.push_back({1, other, 0, 0});
      }
      edges_[place].boost *= boost;
      edges_[place].shared |= bit;
    }
    bit <<= 1U;
  }
  for (Edge& edge : std::span(edges_).subspan(first)) {
    for (const std::uint32_t place : edges(edge.node)) {
      Edge& back = edges_[place];
      if (back.node != node) continue;
      back.shared_there = edge.shared;
      edge.shared_there = back.shared;
    }
  }
  nodes_[node].first_edge = first;
  nodes_[node].last_edge = last;
}

}  // namespace lllcount
