#include "exact/derivatives.hpp"

#include "model/kinds/probabilities.hpp"

namespace lllcount {

// A term's factors have lower places, so a sum's derivative is complete when its turn comes.
Derivatives::Derivatives(const ArithmeticCircuit& circuit, const Variables& variables, const Runtime& runtime)
    : variables_(variables), first_value_(variables.size() + 1), by_any_(variables.size()) {
  using Node = ArithmeticCircuit::Node;
  assert(circuit.is_whole());
  std::size_t most_values = 2;
  for (const Variable variable : id_range(0, variables.size())) {
    first_value_[variable + 1] = first_value_[variable] + variables.domain_size(variable);
    most_values = std::max(most_values, variables.domain_size(variable));
  }
  by_value_.resize(first_value_.back());

  std::vector<double> by_sum(circuit.size() + 1);
  const auto add = [&](Node node, double derivative) {
    if (node < ArithmeticCircuit::kFirstLeaf) {
      by_sum[node] += derivative;
      return;
    }
    const auto [variable, value, relation] = circuit.leaf(node);
    if (variable >= variables.size()) return;
    ByValue& own = by_value_[first_value_[variable] + value];
    using enum ArithmeticCircuit::Relation;
    (relation == any ? by_any_[variable] : relation == equal ? own.equal : own.other) += derivative;
  };
  add(circuit.root(), 1);
  double terms = 0;
  for (auto sum = static_cast<Node>(circuit.size()); sum > 0; --sum) {
    if (sum % 65536 == 0) runtime.check_stop();
    for (Node place = sum; by_sum[sum] > 0; ++place) {
      const ArithmeticCircuit::Term& term = circuit[place];
      const double derivative =
          term.share() > 0 ? std::max(by_sum[sum] * term.share(), ArithmeticCircuit::kLeastShare) : 0;
      add(term.left, derivative);
      add(term.right, derivative);
      ++terms;
      if (term.is_last()) break;
    }
  }
  // A draw passes a sum at most once, at the cost of four roundoffs. Each term is added twice.
  const double leaves = std::min(static_cast<double>(variables.size()), 2 * terms + 1) + 1;
  roundoffs_ = 6 * terms + leaves * others_roundoffs(most_values) + static_cast<double>(most_values) / 512 + 8;
}

// Each value gets its part of the draws that leave the variable free, and of those that only rule out another value.
// The latter are summed from both sides, so that nothing cancels.
void Derivatives::marginal_of(Variable variable, std::vector<ExtendedFloat>& weights) const {
  const std::span<const double> prior = variables_.probabilities(variable);
  const std::span<const ByValue> own = std::span(by_value_).subspan(first_value_[variable], prior.size());
  const auto ruling_out = [&](Value value) {
    return own[value].other == 0 ? 0 : own[value].other / static_cast<long double>(probability_of_others(prior, value));
  };
  std::vector<long double> factors(prior.size());
  long double factor = by_any_[variable];
  for (const Value value : id_range(0, prior.size()))
    factors[value] = std::exchange(factor, factor + ruling_out(value));
  factor = 0;
  weights.resize(prior.size());
  [[maybe_unused]] long double total = 0;
  for (auto value = static_cast<Value>(prior.size()); value-- > 0; factor += ruling_out(value)) {
    const long double weight = own[value].equal + (factors[value] + factor) * prior[value];
    weights[value] = weight > 0 ? std::max(static_cast<double>(weight), ArithmeticCircuit::kLeastShare) : 0;
    total += weight;
  }
  assert(std::abs(total - 1) < 1e-6 && "every draw names the variable once, since the circuit is smooth");
}

}  // namespace lllcount
