// The randomized estimator of a marginal (the paper's Algorithm 2).
#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <limits>
#include <unordered_map>

#include "lll/paper/paper.hpp"
#include "lll/paper/reciprocal.hpp"
#include "lll/paper/two_trees.hpp"
#include "model/kinds.hpp"

namespace lllcount::paper {
namespace {

constexpr double kTheta = 1.0 / 21;
constexpr int kOutputsPerDraw = 100;

// The values of one constraint's variables.
using Configuration = boost::container::small_vector<Value, 32>;
using Configurations = std::unordered_map<ConstraintId, Configuration>;

class Estimator {
 public:
  Estimator(const Formula& formula, Stream& stream) : formula_(formula), stream_(stream) {}

  // Each constraint has a configuration of its own, drawn when it is first looked at. The output is a sum over the
  // 2-trees whose members those configurations all violate.
  double marginal(const SubInstance& others, ConstraintId root, unsigned depth) {
    Configuration of_root = draw_configuration(root);
    if (!violates(of_root, root)) return 0;
    check_depth(depth);
    Configurations configurations;
    configurations.emplace(root, std::move(of_root));
    const auto may_join = [&](ConstraintId id) {
      const auto [entry, is_new] = configurations.try_emplace(id);
      if (is_new) entry->second = draw_configuration(id);
      return violates(entry->second, id);
    };
    double sum = 0;
    for_each_two_tree(formula_, others, root, std::numeric_limits<std::size_t>::max(), may_join,
                      [&](const TwoTree& tree) {
                        if (!free_neighbours_hold(tree, configurations)) return;
                        sum += tree.sign() * reciprocals(others, tree.within_two(), depth);
                      });
    return sum;
  }

 private:
  Value draw(Variable variable) {
    const std::span<const double> probabilities = formula_.system.variables.probabilities(variable);
    poll_.add(probabilities.size());
    return draw_value(probabilities, stream_);
  }

  Configuration draw_configuration(ConstraintId id) {
    Configuration values;
    for (const Literal literal : formula_.system.scope(id)) values.push_back(draw(literal.variable));
    return values;
  }

  [[nodiscard]] bool violates(const Configuration& values, ConstraintId id) const {
    return is_violated(formula_.system[id], {values.data(), values.size()});
  }

  // Under an assignment that extends the members' configurations by fresh values.
  bool free_neighbours_hold(const TwoTree& tree, const Configurations& configurations) {
    std::unordered_map<Variable, Value> assignment;
    for (const ConstraintId member : tree.members()) {
      const std::span<const Literal> scope = formula_.system.scope(member);
      for (std::size_t i = 0; i < scope.size(); ++i)
        assignment[Variable{scope[i].variable}] = configurations.at(member)[i];
    }
    return std::ranges::none_of(tree.free_neighbours(), [&](ConstraintId neighbour) {
      formula_.runtime.check_stop();
      Configuration values;
      for (const Literal literal : formula_.system.scope(neighbour)) {
        const auto [entry, is_new] = assignment.try_emplace(Variable{literal.variable});
        if (is_new) entry->second = draw(literal.variable);
        values.push_back(entry->second);
      }
      return violates(values, neighbour);
    });
  }

  // Estimates the product of 1 / (1 - r) over `nearby`, where each marginal r is taken without the later ones.
  double reciprocals(const SubInstance& others, const Constraints& nearby, unsigned depth) {
    double product = 1;
    for (std::size_t i = 0; i < nearby.size(); ++i) {
      product *= reciprocal(kTheta, stream_, [&] {
        return mean_marginal(others.without(std::span(nearby).subspan(i)), nearby[i], depth + 1);
      });
    }
    return product;
  }

  double mean_marginal(const SubInstance& others, ConstraintId root, unsigned depth) {
    formula_.runtime.check_stop();
    double sum = 0;
    for (int output = 0; output < kOutputsPerDraw; ++output) sum += marginal(others, root, depth);
    return sum / kOutputsPerDraw;
  }

  const Formula& formula_;
  Stream& stream_;
  StopPoll poll_{formula_.runtime};
};

}  // namespace

double random_marginal(const Formula& formula, ConstraintId root, ConstraintId limit, Stream& stream) {
  return Estimator(formula, stream).marginal({limit, {root}}, root, 0);
}

}  // namespace lllcount::paper
