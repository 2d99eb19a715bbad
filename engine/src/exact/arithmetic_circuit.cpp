#include "exact/arithmetic_circuit.hpp"

#include <utility>

#include "model/kinds/probabilities.hpp"

namespace lllcount {
namespace {

using Relation = ArithmeticCircuit::Relation;

double probability_of(ArithmeticCircuit::Leaf leaf, const Variables& variables) {
  if (leaf.variable >= variables.size() || leaf.relation == Relation::any) return 1;
  const std::span<const double> probabilities = variables.probabilities(leaf.variable);
  return leaf.relation == Relation::equal ? probabilities[leaf.value]
                                          : probability_of_others(probabilities, leaf.value);
}

void draw_leaf(ArithmeticCircuit::Leaf leaf, std::span<Value> draw, const Variables& variables, Stream& stream) {
  if (leaf.variable >= draw.size() || leaf.relation == Relation::any) return;
  if (leaf.relation == Relation::equal) {
    draw[leaf.variable] = leaf.value;
    return;
  }
  const std::span<const double> probabilities = variables.probabilities(leaf.variable);
  draw[leaf.variable] = index_at(probability_of(leaf, variables) * stream.uniform(), probabilities.size(),
                                 [&](Value value) { return value == leaf.value ? 0 : probabilities[value]; });
}

}  // namespace

ExtendedFloat ArithmeticCircuit::evaluate(const Variables& variables, const Runtime& runtime) {
  assert(is_whole());
  std::vector<ExtendedFloat> values(end_, 1);  // Of a sum at its first place, and of any other term at its own.
  const auto value_of = [&](Node node) {
    return node < kFirstLeaf ? values[node] : probability_of(leaf(node), variables);
  };
  ExtendedFloat sum;
  for (Node first = 1, place = 1; place < end_; ++place) {
    if (place % kPage == 0) runtime.check_stop();
    const Term& term = (*this)[place];
    sum += values[place] = value_of(term.left) * value_of(term.right);
    if (!term.is_last()) continue;
    for (const Node own : id_range(first, place + 1))
      pages_[(own - 1) / kPage][(own - 1) % kPage].set_share(values[own], sum);
    values[std::exchange(first, place + 1)] = std::exchange(sum, 0);
  }
  return value_of(root_);
}

void ArithmeticCircuit::descend(std::vector<Node>& open, std::span<Value> draw, const Variables& variables,
                                Stream& stream) const {
  std::vector<Node> outside;
  const auto follow = [&](Node node) {
    if (is_sum(node)) {
      (has(node) ? open : outside).push_back(node);
    } else if (node != kOne) {
      draw_leaf(leaf(node), draw, variables, stream);
    }
  };
  for (const Node node : std::exchange(open, {})) follow(node);
  while (!open.empty()) {
    Node place = open.back();
    open.pop_back();
    const Term* chosen = &(*this)[place];
    // Rounding may leave the point past the last share, and a term of value 0 must not get it.
    for (double point = chosen->is_last() ? -1 : stream.uniform(); point >= 0; ++place) {
      const Term& term = (*this)[place];
      if (term.share() > 0) chosen = &term;
      point = term.is_last() ? -1 : point - term.share();
    }
    follow(chosen->left);
    follow(chosen->right);
  }
  open = std::move(outside);
}

}  // namespace lllcount
