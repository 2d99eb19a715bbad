// The unbiased estimator Y of a ratio r(c | E) / p(c): the paper's sum over violated 2-trees, given that c is violated.
//
// A tree T adds (-1)^(|T| - 1) if its free neighbours hold, times one roulette estimate of 1 / (1 - r) for each other
// constraint within distance 2 of T. Nearly always T = {c} is the only tree and every estimate is 1, so the work
// goes from one exception to the next and never looks at the samples between.
#pragma once

#include <deque>
#include <vector>

#include "lll/neighbours.hpp"
#include "methods/two_tree/survival.hpp"

namespace lllcount {

class Estimator {
 public:
  // `load` and `max_probability` bound those of every component that it is asked about, which has no oracle.
  Estimator(const Problem& problem, double load, double max_probability, Runtime& runtime);

  // The sum of `samples` independent draws of Y for `root`, given the other constraints below `limit`.
  double draw_sum(ConstraintId root, ConstraintId limit, std::uint64_t samples, Stream& stream);

 private:
  // A place in the grid of samples by constraints of the ball.
  struct Cell {
    std::uint64_t sample = 0;
    std::size_t index = 0;
  };

  // An exception, and what the recursion that it starts has returned.
  struct Child {
    Cell cell;
    double value = 0;
  };

  struct Tree {
    std::vector<ConstraintId> members;   // The root first.
    std::vector<ConstraintId> rejected;  // Sorted.
    std::vector<ConstraintId> ball;      // The members, then their neighbours, then those at distance 2.
    std::vector<double> running_mass;    // Along `ball`, without the root's; empty until the ball is needed.
    std::vector<Child> children;
    std::size_t near = 0;
    std::size_t ball_visits = 0;  // What listing the ball took.
  };

  double marginal_sum(ConstraintId root, std::uint64_t samples);
  double tree_sum(Tree& tree, std::uint64_t samples);
  void find_reciprocals(Tree& tree, std::uint64_t samples);
  void find_extensions(Tree& tree, std::uint64_t samples);
  void descend(Tree& tree, std::size_t reciprocals);
  double extension(const Tree& tree, std::size_t index);
  double reciprocal_given_event(const Tree& tree, std::size_t index);
  std::uint64_t survivors(const Tree& tree, std::uint64_t samples);
  bool skip_to_event(Tree& tree, std::uint64_t samples, double rate, Cell& cell);
  void find_ball(Tree& tree);
  bool is_free_to_join(const Tree& tree, std::size_t index) const;
  std::uint64_t violations_among(std::uint64_t calls, double probability);
  Tree& open_tree();

  const Problem& problem_;
  Runtime& runtime_;
  double load_;
  double max_probability_;
  double violation_rate_;  // At least -ln(1 - p) / p for every probability p.
  BallScanner scanner_;
  SurvivalTest survival_;
  StackSet removed_;
  std::vector<ConstraintId> free_;
  std::deque<Tree> trees_;  // One for each level of the recursion, kept for their memory.
  std::size_t depth_ = 0;
  std::size_t visits_ = 0;
  ConstraintId limit_ = 0;
  Stream* stream_ = nullptr;
};

}  // namespace lllcount
