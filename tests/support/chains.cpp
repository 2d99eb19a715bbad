#include "support/chains.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "support/brute_force.hpp"

namespace lllcount::testing {
namespace {

using Streaks = std::vector<int>;

// Extends the streaks by a row whose failed parts are the bits of `failed`. Returns the row's probability, or 0 if it
// completes a failed block.
double add_row(const Grid& grid, unsigned failed, Streaks& streaks) {
  double probability = 1;
  int full = 0;
  for (int& streak : streaks) {
    const bool is_failed = std::exchange(failed, failed / 2) % 2 != 0;
    probability *= is_failed ? grid.fail : 1 - grid.fail;
    full = is_failed && streak == grid.height - 1 ? full + 1 : 0;
    if (full == grid.width) return 0;
    streak = is_failed ? std::min(streak + 1, grid.height - 1) : 0;
  }
  return probability;
}

std::multimap<Variable, ConstraintId> by_last_variable(const System& system, ConstraintId root, ConstraintId limit,
                                                       bool with_root) {
  std::multimap<Variable, ConstraintId> found;
  for (ConstraintId id = 0; id < system.size(); ++id) {
    Variable last = 0;
    for (const Literal literal : system.scope(id)) last = std::max(last, +literal.variable);
    if (id == root ? with_root : id < limit) found.emplace(last, id);
  }
  return found;
}

// The event that the constraints below `limit` but `root` hold, and if `with_root` that `root` is violated.
long double banded_ln_probability(const System& system, unsigned span, ConstraintId root, ConstraintId limit,
                                  bool with_root) {
  const std::multimap<Variable, ConstraintId> ending = by_last_variable(system, root, limit, with_root);
  std::size_t radix = 1;
  for (Variable variable = 0; variable < system.variables.size(); ++variable) {
    radix = std::max(radix, system.variables.domain_size(variable));
  }
  // Digit i of a state is the value of the variable i places back.
  std::vector<long double> states(static_cast<std::size_t>(std::lround(std::pow(radix, span))));
  states[0] = 1;
  std::vector<Value> values(system.variables.size());
  const auto is_wrong = [&](auto entry) {
    return brute_violated(system[entry.second], values) != (entry.second == root);
  };
  long double logarithm = 0;
  for (Variable variable = 0; variable < values.size(); ++variable) {
    const std::span<const double> weights = system.variables.weights_in(system.variables.distribution_of(variable));
    const auto [first, last] = ending.equal_range(variable);
    std::vector<long double> next(states.size());
    for (std::size_t state = 0; state < next.size(); ++state) {
      if (state % radix >= weights.size()) continue;
      for (std::size_t back = 0, digits = state; back < span && back <= variable; ++back, digits /= radix) {
        values[variable - back] = static_cast<Value>(digits % radix);
      }
      if (std::any_of(first, last, is_wrong)) continue;
      for (std::size_t oldest = 0; oldest < radix; ++oldest) {
        next[state] += states[(state + oldest * states.size()) / radix] * weights[state % radix];
      }
    }
    const long double total = std::accumulate(next.begin(), next.end(), 0.0L);
    if (total == 0) return std::log(total);
    std::ranges::transform(next, states.begin(), [&](long double probability) { return probability / total; });
    logarithm += std::log(total / std::accumulate(weights.begin(), weights.end(), 0.0L));
  }
  return logarithm;
}

}  // namespace

Instance Grid::instance() const {
  Instance result;
  result.add_variables(static_cast<std::size_t>(rows) * static_cast<std::size_t>(columns));
  for (Variable part = 0; part < result.variable_count(); ++part) result.set_weights(part, {1 - fail, fail});
  for (int row = 0; row + height <= rows; ++row) {
    for (int column = 0; column + width <= columns; ++column) {
      std::vector<int> clause(static_cast<std::size_t>(height) * static_cast<std::size_t>(width));
      int cell = 0;
      for (int& literal : clause) {
        literal = -((row + cell / width) * columns + column + cell % width + 1);
        ++cell;
      }
      result.add_clause(clause);
    }
  }
  return result;
}

double Grid::ln_probability() const {
  std::map<Streaks, double> states{{Streaks(static_cast<std::size_t>(columns)), 1}};
  double logarithm = 0;
  for (int row = 0; row < rows; ++row) {
    std::map<Streaks, double> next;
    double total = 0;
    for (const auto& [before, probability] : states) {
      for (unsigned failed = 0; failed < 1U << before.size(); ++failed) {
        Streaks after = before;
        const double weight = probability * add_row(*this, failed, after);
        if (weight > 0) next[after] += weight;
        total += weight;
      }
    }
    for (auto& [streaks, probability] : next) probability /= total;
    logarithm += std::log(total);
    states = std::move(next);
  }
  return logarithm;
}

double Grid::naive_ln_probability() const {
  return (rows - height + 1) * (columns - width + 1) * std::log1p(-std::pow(fail, height * width));
}

double banded_ln_probability(const Instance& instance, unsigned span) {
  const System& system = InstanceAccess::system(instance);
  const auto all = static_cast<ConstraintId>(system.size());
  return static_cast<double>(banded_ln_probability(system, span, all, all, false));
}

long double banded_marginal(const System& system, unsigned span, ConstraintId root, ConstraintId limit) {
  return std::exp(banded_ln_probability(system, span, root, limit, true) -
                  banded_ln_probability(system, span, root, limit, false));
}

}  // namespace lllcount::testing
