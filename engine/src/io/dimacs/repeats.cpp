#include "io/dimacs/repeats.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "model/circuit_access.hpp"

namespace lllcount::io {
namespace {

// Enough for any line on 16 variables.
constexpr std::size_t kMaxTableValues = std::size_t{1} << 20U;

struct Term {
  Literal literal;
  std::int64_t weight;
};

// Violated if the weights of the literals that have their values add up to more than `most`.
struct Inequality {
  std::vector<Term> terms;  // Of distinct variables.
  std::int64_t most;

  [[nodiscard]] std::int64_t total() const {
    std::int64_t sum = 0;
    for (const Term& term : terms) sum += term.weight;
    return sum;
  }
};

// Of a literal and its negation, exactly one counts. All weights that violate the bound alone are alike.
Inequality merged(std::span<const Literal> literals, std::int64_t most, const Runtime& runtime) {
  std::map<Variable, std::array<std::int64_t, 2>> counts;
  for (const Literal literal : literals) {
    runtime.check_stop();
    ++counts[Variable{literal.variable}].at(literal.value);
  }
  for (const auto& [variable, count] : counts) most -= std::min(count[0], count[1]);
  std::vector<Term> terms;
  for (const auto& [variable, count] : counts) {
    const Polarity value = count[1] > count[0] ? 1 : 0;
    if (count[0] != count[1]) terms.push_back({{variable, value}, std::min(std::abs(count[1] - count[0]), most + 1)});
  }
  return {std::move(terms), most};
}

// The violating assignments in rising order, or null if they are too many. The walk enters no branch without one.
std::shared_ptr<const Payload> table_of(const Inequality& inequality) {
  const std::vector<Term>& terms = inequality.terms;
  const auto loss = [&](std::size_t i, std::uint16_t value) {
    return value == terms[i].literal.value ? 0 : terms[i].weight;
  };
  const auto table = std::make_shared<Payload>();
  std::int64_t slack = inequality.total() - inequality.most - 1;
  std::vector<std::uint16_t> row;
  const auto push = [&](std::uint16_t value) {
    slack -= loss(row.size(), value);
    row.push_back(value);
  };
  while (table->rows.size() + terms.size() <= kMaxTableValues) {
    while (row.size() < terms.size()) push(loss(row.size(), 0) <= slack ? 0 : 1);
    table->rows.insert(table->rows.end(), row.begin(), row.end());
    for (bool can_rise = false; !can_rise; row.pop_back()) {
      if (row.empty()) return table;
      slack += loss(row.size() - 1, row.back());
      can_rise = row.back() == 0 && loss(row.size() - 1, 1) <= slack;
    }
    push(1);
  }
  return nullptr;
}

Restated circuit_of(const Inequality& inequality, const Runtime& runtime) {
  Circuit circuit;
  CircuitAccess::heed_stops(circuit, runtime);
  std::vector<Circuit::Signal> inputs;
  for (const Term& term : inequality.terms) {
    const Circuit::Signal event = circuit.add_event(0.5);
    inputs.insert(inputs.end(), static_cast<std::size_t>(term.weight), term.literal.value == 1 ? event : !event);
  }
  const Instance instance = circuit.instance(circuit.at_least(static_cast<std::size_t>(inequality.most) + 1, inputs));
  const System& system = InstanceAccess::system(instance);
  Restated result{system.kind(0), {}, 0, system.payloads.empty() ? nullptr : system.payloads.front()};
  for (const Literal event : system.scope(0)) {
    result.literals.push_back({inequality.terms[event.variable].literal.variable, event.value});
  }
  return result;
}

}  // namespace

Restated restate_at_most(std::span<const Literal> literals, std::uint32_t most, const Runtime& runtime) {
  const Inequality inequality = merged(literals, most, runtime);
  if (inequality.most < 0) return {};
  if (inequality.total() <= inequality.most) {
    return {Kind::nogood, {{literals.front().variable, 0}, {literals.front().variable, 1}}};
  }
  std::vector<Literal> scope(inequality.terms.size());
  std::ranges::transform(inequality.terms, scope.begin(), &Term::literal);
  const auto [lightest, heaviest] = std::ranges::minmax(inequality.terms, {}, &Term::weight);
  if (lightest.weight == heaviest.weight) {
    return {Kind::at_most, std::move(scope), static_cast<std::uint32_t>(inequality.most / lightest.weight)};
  }
  std::shared_ptr<const Payload> table = table_of(inequality);
  if (!table) return circuit_of(inequality, runtime);
  for (Literal& literal : scope) literal.value = kMixedPolarity;
  return {Kind::table, std::move(scope), 0, std::move(table)};
}

}  // namespace lllcount::io
