// The 2-tree recursion for a marginal, truncated as in the paper's deterministic algorithm.
#include <cmath>
#include <limits>
#include <lllcount/errors.hpp>

#include "exact/exact.hpp"
#include "lll/paper/paper.hpp"
#include "lll/paper/two_trees.hpp"

namespace lllcount::paper {
namespace {

// A computed number and a bound on its relative error.
struct Factor {
  double value;
  double error;
};

class Recursion {
 public:
  explicit Recursion(const Formula& formula) : formula_(formula), counter_(formula.runtime) {}

  // A sum over the 2-trees of at most `budget` members, each of which leaves the rest of the budget to its marginals.
  TruncatedMarginal marginal(const SubInstance& others, ConstraintId root, unsigned budget, unsigned depth) {
    TruncatedMarginal sum{0, 0};
    if (budget == 0) return sum;
    check_depth(depth);
    const auto any = [](ConstraintId /*candidate*/) { return true; };
    for_each_two_tree(formula_, others, root, budget, any, [&](const TwoTree& tree) {
      const Factor probability = violated_given_free(tree);
      const Factor ratio =
          reciprocals(others, tree.not_free(), budget - static_cast<unsigned>(tree.members().size()), depth);
      const double term = tree.sign() * probability.value * ratio.value;
      sum.value += term;
      sum.rounding += rounding_of(term, probability.error + ratio.error, sum.value);
    });
    return sum;
  }

 private:
  // What adding a term brings to a sum's error. The factor 2 covers errors of higher order and this formula's own; the
  // last part covers a term below the range of a double.
  static double rounding_of(double term, double relative_error, double sum) {
    return 2 * (std::abs(term) * (relative_error + kRoundoff) + std::abs(sum) * kRoundoff) +
           std::numeric_limits<double>::min();
  }

  // The probability that every member is violated, given that the free constraints hold. Only free neighbours matter.
  Factor violated_given_free(const TwoTree& tree) {
    constexpr double kNoBudget = kInfinity;
    const Constraints free = tree.free_neighbours();
    const std::optional<ExactProbability> both = counter_.probability(formula_.system, tree.members(), free, kNoBudget);
    const std::optional<ExactProbability> given = counter_.probability(formula_.system, {}, free, kNoBudget);
    if (!both || !given) throw Error("the neighbours of a 2-tree are too many to count exactly");
    if (given->happens.is_zero()) throw Error("the published recursion conditions on constraints that cannot all hold");
    return {(both->happens / given->happens).value(), (both->roundoffs + given->roundoffs + 1) * kRoundoff};
  }

  // The product of 1 / (1 - r) over `not_free`, where each marginal r is taken without the later ones.
  Factor reciprocals(const SubInstance& others, const Constraints& not_free, unsigned budget, unsigned depth) {
    Factor product{1, 0};
    for (std::size_t i = 0; budget > 0 && i < not_free.size(); ++i) {
      const TruncatedMarginal inner =
          marginal(others.without(std::span(not_free).subspan(i)), not_free[i], budget, depth + 1);
      product.value /= 1 - inner.value;
      product.error += inner.rounding / std::abs(1 - inner.value) + 2 * kRoundoff;
    }
    return product;
  }

  const Formula& formula_;
  ExactCounter counter_;
};

}  // namespace

TruncatedMarginal truncated_marginal(const Formula& formula, ConstraintId root, ConstraintId limit, unsigned budget) {
  const TruncatedMarginal result = Recursion(formula).marginal({limit, {root}}, root, budget, 0);
  if (!std::isfinite(result.value)) throw Error("the published recursion diverged");
  return result;
}

}  // namespace lllcount::paper
