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

// Extends the streaks by a row whose failed parts are the bits of `failed`. Returns the row's chance, or 0 if it
// completes a failed block.
double add_row(const Grid& grid, unsigned failed, Streaks& streaks) {
  double chance = 1;
  int full = 0;
  for (int& streak : streaks) {
    const bool is_failed = std::exchange(failed, failed / 2) % 2 != 0;
    chance *= is_failed ? grid.fail : 1 - grid.fail;
    full = is_failed && streak == grid.height - 1 ? full + 1 : 0;
    if (full == grid.width) return 0;
    streak = is_failed ? std::min(streak + 1, grid.height - 1) : 0;
  }
  return chance;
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
    for (const auto& [before, chance] : states) {
      for (unsigned failed = 0; failed < 1U << before.size(); ++failed) {
        Streaks after = before;
        const double weight = chance * add_row(*this, failed, after);
        if (weight > 0) next[after] += weight;
        total += weight;
      }
    }
    for (auto& [streaks, chance] : next) chance /= total;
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
  std::multimap<Variable, ConstraintId> by_last_variable;
  for (ConstraintId id = 0; id < system.size(); ++id) {
    Variable last = 0;
    for (const Literal literal : system.scope(id)) last = std::max(last, +literal.variable);
    by_last_variable.emplace(last, id);
  }
  // Bit i of a state is the value of the variable i places back.
  std::vector<double> states(std::size_t{1} << span);
  states[0] = 1;
  std::vector<Value> values(system.variables.size());
  double logarithm = 0;
  for (Variable variable = 0; variable < values.size(); ++variable) {
    const std::span<const double> weights = system.variables.law_weights(system.variables.law_of(variable));
    std::vector<double> next(states.size());
    for (std::size_t state = 0; state < next.size(); ++state) {
      for (unsigned back = 0; back < span && back <= variable; ++back) values[variable - back] = state >> back & 1U;
      const auto [first, last] = by_last_variable.equal_range(variable);
      if (std::any_of(first, last, [&](auto entry) { return brute_violated(system[entry.second], values); })) continue;
      next[state] =
          (states[state / 2] + states[(state + states.size()) / 2]) * weights[state % 2] / (weights[0] + weights[1]);
    }
    const double total = std::accumulate(next.begin(), next.end(), 0.0);
    std::ranges::transform(next, states.begin(), [&](double chance) { return chance / total; });
    logarithm += std::log(total);
  }
  return logarithm;
}

}  // namespace lllcount::testing
