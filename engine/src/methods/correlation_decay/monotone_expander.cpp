#include "methods/correlation_decay/monotone_expander.hpp"

#include <algorithm>
#include <bit>

namespace lllcount {
namespace {

using namespace tuning::ball;

constexpr std::uint64_t kStepsPerMonotoneTerm = 3;
constexpr std::uint64_t kStepsPerMonotoneNeighbour = 2;

}  // namespace

Expansion MonotoneExpander::expand(const Question& question, ExpansionMeter& meter) {
  // Each term that a split sets aside takes a copy of the graph.
  if (std::exchange(is_under_way_, true) || question.tasks > 1 || graph_.size() > kMostKept) graph_.clear();
  neighbours_.clear();
  limit_ = question.limit;
  const std::uint32_t root = graph_.node_of(question.root);
  graph_.list(root);
  graph_[root].rank = BallGraph::kOut;
  const Interval bounds = spread(meter, question.tasks, [&](MonotoneExpander& self, double scale) {
    return self.ratio(root, scale * question.sharpness, 0);
  });
  graph_[root].rank = question.root;
  is_under_way_ = false;
  return meter.result(bounds);
}

// Bounds on the probability that a listed node, which is not present, is violated given the assigned values and the
// present ones, but for the rounding of its probability. They are {0, 0} only if it is exactly 0.
inline Interval MonotoneExpander::marginal(std::uint32_t node, double weight, int depth) {
  const double probability = graph_[node].probability;
  // The caller multiplies by 1 - r, so an error in r counts for more as r nears 1.
  weight *= probability * (1 + 2 * probability);
  const double near = std::min(crowding(node) * kStrainMargin, 1.0);
  const Interval bounds = refined({1 - near, 1}, weight * near, depth, [=](MonotoneExpander& self, double scale) {
    const Interval expanded = self.ratio(node, scale * weight, depth + 1);
    return expanded.upper == 0 ? expanded : intersection(expanded, {1 - near, 1});
  });
  return {bounds.lower * probability, bounds.upper == 0 ? 0 : std::max(bounds.upper * probability, kTiny)};
}

// At least the sum over the present neighbours of their probabilities, given that the node is violated.
inline double MonotoneExpander::crowding(std::uint32_t node) {
  const Mask open = graph_[node].open;
  const auto places = graph_.edges(node);
  double sum = 0;
  for (const std::uint32_t place : places) {
    const BallGraph::Edge& edge = graph_.edge(place);
    const State& other = graph_[edge.node];
    sum += (unsigned{other.rank < limit_} & unsigned{(edge.shared & open) != 0}) * (other.probability * edge.boost);
  }
  meter().spend(2 + places.size() / 4);
  if (meter().notes_reads()) {
    for (const std::uint32_t place : places) {
      if (const ConstraintId rank = graph_[graph_.edge(place).node].rank; rank < limit_) meter().note_read(rank);
    }
  }
  return sum;
}

// Expands one term, and leaves the system as it found it. The result is {0, 0} only if the ratio is exactly 0.
Interval MonotoneExpander::ratio(std::uint32_t node, double weight, int depth) {
  const std::size_t bottom = neighbours_.size();
  const bool can_hold = stack_neighbours(node);
  const std::size_t top = neighbours_.size();
  meter().count_term();
  meter().spend(kStepsPerMonotoneTerm + kStepsPerMonotoneNeighbour * (top - bottom));
  Interval product{1, 1};
  Mask earlier = 0;
  for (std::size_t first = bottom, last = bottom; can_hold && last < top;) {
    earlier |= neighbours_[last].shared;
    if ((earlier & neighbours_[last++].later) != 0) continue;
    product = product * group_ratio(std::exchange(first, last), last, weight * product.upper, depth);
  }
  for (; neighbours_.size() > bottom; neighbours_.pop_back())
    graph_[neighbours_.back().node] = neighbours_.back().before;
  return can_hold ? intersection(product.widened(2 * static_cast<double>(top - bottom)), {0, 1}) : Interval{0, 0};
}

// Stacks the present neighbours on the open variables. False if conditioning those violates one.
inline bool MonotoneExpander::stack_neighbours(std::uint32_t node) {
  const std::size_t bottom = neighbours_.size();
  const Mask open = graph_[node].open;
  for (const std::uint32_t place : graph_.edges(node)) {
    const std::uint32_t other = graph_.edge(place).node;
    const Mask shared = graph_.edge(place).shared & open;
    if (graph_[other].rank >= limit_ || shared == 0) continue;
    graph_.list(other);
    const BallGraph::Edge& edge = graph_.edge(place);
    const State before = graph_[other];
    meter().note_read(before.rank);
    State after{before.probability * edge.boost, before.open & ~edge.shared_there, before.rank};
    if (after.open == 0) return false;
    if (shared != edge.shared) {
      const std::span<const Literal> scope = problem_.system().scope(graph_.id_of(node));
      double needed = 1;
      for (Mask rest = shared; rest != 0; rest &= rest - 1) {
        const Literal literal = scope[static_cast<std::size_t>(std::countr_zero(rest))];
        needed *= problem_.system().variables.probability(literal.variable, literal.value);
      }
      after.probability = before.probability / needed;
    }
    neighbours_.push_back({before, after, other, shared, 0});
  }
  Mask later = 0;
  for (std::size_t place = neighbours_.size(); place-- > bottom;) {
    neighbours_[place].later = std::exchange(later, later | neighbours_[place].shared);
  }
  return true;
}

// The factor of the group whose neighbours are stacked at [first, last). Leaves them as its assigned values do.
inline Interval MonotoneExpander::group_ratio(std::size_t first, std::size_t last, double weight, int depth) {
  const std::span<Neighbour> own = std::span(neighbours_).subspan(first, last - first);
  if (std::ranges::all_of(own, [&](const Neighbour& at) { return at.shared == own.front().shared; })) {
    const double probability = own.front().before.probability / own.front().after.probability;
    const Interval holds =
        intersection(put_back<&Neighbour::after>(first, last, weight * (1 - probability), depth), {0, 1});
    const double error = 2 * slack_;  // Of that probability, and of the next few operations.
    return {holds.lower / (1 - probability * (1 - holds.lower) + error),
            holds.upper / std::max(1 - probability * (1 - holds.upper) - error, holds.upper)};
  }
  // The likeliest go first: a later one that they imply is then seen at once to be impossible to violate.
  for (std::size_t next = 1; next < own.size(); ++next) {
    for (std::size_t at = next; at > 0 && own[at - 1].after.probability < own[at].after.probability; --at) {
      std::swap(own[at - 1], own[at]);
    }
  }
  const double likely = std::max(1 - own.front().after.probability, kLeastDivisorWeight);
  const Interval divisor = put_back<&Neighbour::before>(first, last, weight * likely, depth);
  const Interval dividend = put_back<&Neighbour::after>(first, last, weight, depth);
  return {dividend.lower / divisor.upper, dividend.upper / std::max(divisor.lower, dividend.upper)};
}

// Z of the neighbours stacked at [first, last), which it takes out and puts back in their states of that side.
template <BallGraph::State MonotoneExpander::Neighbour::*kSide>
inline Interval MonotoneExpander::put_back(std::size_t first, std::size_t last, double weight, int depth) {
  for (std::size_t place = first; place < last; ++place) {
    const State& state = neighbours_[place].*kSide;
    graph_[neighbours_[place].node] = {state.probability, state.open, BallGraph::kOut};
  }
  Interval product{1, 1};
  for (std::size_t place = first; place < last; ++place) {
    const std::uint32_t node = neighbours_[place].node;
    const Interval violation = marginal(node, weight * product.upper, depth);
    if (violation.upper == 0) continue;  // The others imply it, so it can stay out.
    graph_[node].rank = neighbours_[place].before.rank;
    product = product * complement(Interval{violation.lower - slack_, violation.upper + slack_});
  }
  return product.widened(2 * static_cast<double>(last - first));
}

}  // namespace lllcount
