// The rules of nogood_expander.hpp, tuned for nogoods that have few neighbours and no conflicts. It walks the
// dependency graph and not the occurrence lists. No ratio exceeds 1, so there is no strain, and a term that is not
// expanded is bounded by just those neighbours that are present, with the probabilities that the assigned values have
// left them.
//
// A term's open variables fall into groups, such that no neighbour has variables of two. The groups are assigned in
// turn, and the variables of one at once. With w for their probability and N for their constraints, each gives the
// factor
//
//     Z(N | assigned) / Z(N),    where Z(N) = w Z(N | assigned) + 1 - w if every member of N has the whole group.
#pragma once

#include <vector>

#include "methods/correlation_decay/ball_graph.hpp"
#include "methods/correlation_decay/split.hpp"

namespace lllcount {

// For a monotone component of a problem that BallGraph suits, and a root that conflicts with nothing.
class MonotoneExpander : public Splitting<MonotoneExpander> {
 public:
  explicit MonotoneExpander(const Problem& problem)
      : problem_(problem), graph_(problem), slack_(2 * (problem.roundoffs + 8) * kRoundoff) {}

  Expansion expand(const Question& question, ExpansionMeter& meter);
  [[nodiscard]] std::size_t stacked() const { return neighbours_.size(); }

 private:
  using Mask = BallGraph::Mask;
  using State = BallGraph::State;

  struct Neighbour {
    State before;
    State after;  // The assigned values of its group.
    std::uint32_t node;
    Mask shared;  // The term's open literals that it has,
    Mask later;   // and that the neighbours after it have.
  };

  Interval marginal(std::uint32_t node, double weight, int depth);
  double crowding(std::uint32_t node);
  Interval ratio(std::uint32_t node, double weight, int depth);
  bool stack_neighbours(std::uint32_t node);
  Interval group_ratio(std::size_t first, std::size_t last, double weight, int depth);
  template <State Neighbour::*kSide>
  Interval put_back(std::size_t first, std::size_t last, double weight, int depth);

  const Problem& problem_;
  BallGraph graph_;
  double slack_;  // Bounds the relative error of a probability times a ratio, and so its absolute error.
  std::vector<Neighbour> neighbours_;
  ConstraintId limit_ = 0;
  bool is_under_way_ = false;  // Also after an exception, which leaves states in the graph.
};

}  // namespace lllcount
