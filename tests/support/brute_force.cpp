#include "support/brute_force.hpp"

#include "model/aig.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <vector>

namespace lllcount::testing {
namespace {

long double total_weight_of(const System& system, Variable variable) {
  const std::span<const double> weights = system.variables.weights_in(system.variables.distribution_of(variable));
  return std::accumulate(weights.begin(), weights.end(), 0.0L);
}

// Adds up the probabilities of all assignments of the variables that the listed constraints name.
class Enumeration {
 public:
  Enumeration(const System& system, std::span<const ConstraintId> violated, std::span<const ConstraintId> holding)
      : system_(system), violated_(violated), holding_(holding), assignment_(system.variables.size()) {
    std::set<Variable> named;
    for (const std::span<const ConstraintId> ids : {violated, holding}) {
      for (const ConstraintId id : ids) {
        for (const Literal literal : system.scope(id)) named.insert(Variable{literal.variable});
      }
    }
    variables_.assign(named.begin(), named.end());
  }

  // Over the variables from `position` on.
  Truth from(std::size_t position) {
    if (position == variables_.size()) return happens() ? Truth{1, 0, 0} : Truth{0, 1, 0};
    const Variable variable = variables_[position];
    const std::span<const double> weights = system_.variables.weights_in(system_.variables.distribution_of(variable));
    const long double total = total_weight_of(system_, variable);
    Truth sum;
    for (Value value = 0; value < weights.size(); ++value) {
      if (weights[value] == 0) continue;
      assignment_[variable] = value;
      const Truth rest = from(position + 1);
      sum.holds += weights[value] / total * rest.holds;
      sum.fails += weights[value] / total * rest.fails;
    }
    return sum;
  }

 private:
  [[nodiscard]] bool happens() const {
    const auto violated = [&](ConstraintId id) { return brute_violated(system_[id], assignment_); };
    return std::ranges::all_of(violated_, violated) && std::ranges::none_of(holding_, violated);
  }

  const System& system_;
  std::span<const ConstraintId> violated_;
  std::span<const ConstraintId> holding_;
  std::vector<Variable> variables_;
  std::vector<Value> assignment_;
};

std::vector<ConstraintId> ids_below(std::size_t limit) {
  std::vector<ConstraintId> ids(limit);
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

bool is_a_row(const Constraint& table, std::span<const Value> assignment) {
  const std::size_t width = table.literals.size();
  const std::vector<std::uint16_t>& rows = table.payload->rows;
  for (std::size_t first = 0; first < rows.size(); first += width) {
    std::size_t same = 0;
    while (same < width && rows[first + same] == assignment[table.literals[same].variable]) ++same;
    if (same == width) return true;
  }
  return false;
}

bool is_output_true(const Constraint& constraint, std::span<const Value> assignment) {
  std::vector<Value> values;
  for (const Literal literal : constraint.literals) values.push_back(assignment[literal.variable]);
  return constraint.payload->circuit->evaluate(values);
}

bool is_refused(const Constraint& oracle, std::span<const Value> assignment) {
  std::vector<Value> values;
  values.reserve(oracle.literals.size());
  for (const Literal literal : oracle.literals) values.push_back(assignment[literal.variable]);
  return !oracle.payload->holds(values);
}

}  // namespace

bool brute_violated(const Constraint& constraint, std::span<const Value> assignment) {
  const std::span<const Literal> literals = constraint.literals;
  const auto matches = [&](Literal literal) { return assignment[literal.variable] == literal.value; };
  const auto as_first = [&](Literal literal) {
    return assignment[literal.variable] == assignment[literals[0].variable];
  };
  const auto add = [&](std::uint64_t sum, Literal literal) { return sum + assignment[literal.variable]; };
  switch (constraint.kind) {
    case Kind::nogood:
      return std::all_of(literals.begin(), literals.end(), matches);
    case Kind::at_most:
      return std::count_if(literals.begin(), literals.end(), matches) > std::int64_t{constraint.bound};
    case Kind::sum:
      return std::accumulate(literals.begin(), literals.end(), std::uint64_t{0}, add) > constraint.bound;
    case Kind::not_all_equal:
      return std::all_of(literals.begin(), literals.end(), as_first);
    case Kind::table:
      return is_a_row(constraint, assignment);
    case Kind::circuit:
      return is_output_true(constraint, assignment);
    case Kind::oracle:
      break;
  }
  return is_refused(constraint, assignment);
}

Truth brute_event(const System& system, std::span<const ConstraintId> violated, std::span<const ConstraintId> holding) {
  long double total = 1;
  for (Variable variable = 0; variable < system.variables.size(); ++variable)
    total *= total_weight_of(system, variable);
  if (total == 0) return {};
  Truth truth = Enumeration(system, violated, holding).from(0);
  truth.total_weight = total;
  return truth;
}

Truth brute_force(const System& system) { return brute_event(system, {}, ids_below(system.size())); }

long double brute_marginal(const System& system, ConstraintId root, ConstraintId limit) {
  std::vector<ConstraintId> others = ids_below(limit);
  std::erase(others, root);
  return brute_event(system, {&root, 1}, others).holds / brute_event(system, {}, others).holds;
}

long double naive_ln_probability(const System& system) {
  long double sum = 0;
  for (const ConstraintId id : ids_below(system.size())) {
    const Truth alone = Enumeration(system, {}, {&id, 1}).from(0);
    sum += alone.fails < 0.5L ? std::log1p(-alone.fails) : std::log(alone.holds);
  }
  return sum;
}

}  // namespace lllcount::testing
