#include "methods/two_tree/survival.hpp"

#include <algorithm>

namespace lllcount {

std::uint64_t SurvivalTest::count(std::span<const ConstraintId> tree, std::span<const ConstraintId> free,
                                  std::uint64_t samples, Stream& stream) {
  if (free.empty()) return samples;
  // The estimator meets each larger tree in one sample only.
  const auto sliced = tree.size() == 1 ? slicer_.count(tree.front(), free, samples, stream) : std::nullopt;
  return sliced ? *sliced : count_plainly(tree, free, samples, stream);
}

std::uint64_t SurvivalTest::count_plainly(std::span<const ConstraintId> tree, std::span<const ConstraintId> free,
                                          std::uint64_t samples, Stream& stream) {
  samplers_.resize(std::max(samplers_.size(), tree.size()));
  for (std::size_t i = 0; i < tree.size(); ++i) samplers_[i].prepare(system_[tree[i]], system_.variables, poll_);
  std::size_t tree_cost = 0;
  for (const ConstraintId id : tree) tree_cost += draw_cost(system_, id);
  std::uint64_t survivors = 0;
  for (std::uint64_t sample = 0; sample < samples; ++sample) {
    known_.clear();
    for (std::size_t i = 0; i < tree.size(); ++i) {
      const std::span<const Literal> scope = system_.scope(tree[i]);
      values_.resize(scope.size());
      samplers_[i].draw(stream, values_, poll_);
      for (std::size_t at = 0; at < scope.size(); ++at) known_[known_.insert(scope[at].variable).first] = values_[at];
    }
    survivors += std::ranges::all_of(free, [&](ConstraintId id) { return holds(id, stream); }) ? 1U : 0U;
    poll_.add(tree_cost);
  }
  return survivors;
}

// Draws a variable when it is first read.
bool SurvivalTest::holds(ConstraintId id, Stream& stream) {
  const Constraint constraint = system_[id];
  values_.clear();
  for (const Literal literal : constraint.literals) {
    const auto [position, is_new] = known_.insert(literal.variable);
    if (is_new) {
      const std::span<const double> probabilities = system_.variables.probabilities(literal.variable);
      poll_.add(probabilities.size());
      known_[position] = draw_value(probabilities, stream);
    }
    if (constraint.kind == Kind::nogood && known_[position] != literal.value) return true;
    values_.push_back(known_[position]);
  }
  return !is_violated(constraint, values_);
}

}  // namespace lllcount
