#include "engine/differential/puzzle.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>

namespace lllcount::testing {
namespace {

using Call = Rule::Call;
using Values = std::vector<Value>;

// The standard fixes what the engine draws, but not what distributions and std::shuffle make of it.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(engine_() % limit); }
  bool one_in(std::size_t cases) { return below(cases) == 0; }

  std::vector<std::uint32_t> permutation(std::size_t size) {
    std::vector<std::uint32_t> order(size);
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t left = size; left > 1; --left) std::swap(order[left - 1], order[below(left)]);
    return order;
  }

 private:
  std::mt19937_64 engine_;
};

// A variable's value 0 is its common one, and the others are `rarity` times as likely. Rules mostly forbid rare
// values, so that the approximate methods apply although the puzzle is tiny.
std::vector<double> random_weights(std::size_t values, double rarity, Dice& dice) {
  std::vector<double> weights(values, 1);
  if (rarity == 0) return weights;
  const double scale = std::array{1.0, 1.0, 7.0, 1e-120, 1e150}[dice.below(5)];
  for (std::size_t value = 0; value < values; ++value) {
    weights[value] = scale * (value == 0 ? 1 : rarity) * (0.5 + dice.below(1000) / 999.0);
  }
  if (dice.one_in(25)) weights[dice.below(values)] = 0;
  return weights;
}

Rule random_rule(const Puzzle& puzzle, bool is_gentle, Dice& dice) {
  Rule rule;
  rule.call = static_cast<Call>(dice.below(7));
  if (is_gentle && rule.call == Call::not_all_equal) rule.call = Call::forbid;
  rule.scope = dice.permutation(puzzle.weights.size());
  rule.scope.resize(std::min<std::size_t>(rule.scope.size(), dice.one_in(12) ? 1 : 2 + dice.below(3)));
  if (rule.call == Call::clause) {
    if (dice.one_in(4)) rule.scope.push_back(rule.scope.front());
    std::erase_if(rule.scope, [&](Variable variable) { return puzzle.weights[variable].size() != 2; });
  }
  rule.tuples.resize(1 + dice.below(3));
  for (Values& tuple : rule.tuples) {
    for (const Variable variable : rule.scope) {
      const std::size_t values = puzzle.weights[variable].size();
      tuple.push_back(values > 1 && is_gentle && !dice.one_in(5) ? 1 + dice.below(values - 1) : dice.below(values));
    }
  }
  rule.bound = (is_gentle ? 1 : 0) + dice.below(3);
  return rule;
}

bool is_violated(const Rule& rule, const Values& values) {
  switch (rule.call) {
    case Call::clause:
    case Call::forbid:
      return values == rule.tuples.front();
    case Call::at_most:
      return std::inner_product(values.begin(), values.end(), rule.tuples.front().begin(), std::size_t{0}, std::plus(),
                                std::equal_to()) > rule.bound;
    case Call::sum_at_most:
      return std::accumulate(values.begin(), values.end(), std::size_t{0}) > rule.bound;
    case Call::not_all_equal:
      return std::ranges::min(values) == std::ranges::max(values);
    case Call::forbid_tuples:
    case Call::oracle:
      break;
  }
  return std::ranges::find(rule.tuples, values) != rule.tuples.end();
}

std::size_t add_rule(const Rule& rule, const std::vector<Variable>& scope, Instance& instance) {
  std::vector<Setting> settings;
  std::vector<int> literals;
  for (std::size_t i = 0; i < scope.size(); ++i) {
    settings.push_back({scope[i], rule.tuples.front()[i]});
    literals.push_back((static_cast<int>(scope[i]) + 1) * (settings.back().value == 0 ? 1 : -1));
  }
  switch (rule.call) {
    case Call::clause:
      return instance.add_clause(literals);
    case Call::forbid:
      return instance.forbid(settings);
    case Call::at_most:
      return instance.at_most(rule.bound, settings);
    case Call::sum_at_most:
      return instance.sum_at_most(rule.bound, scope);
    case Call::not_all_equal:
      return instance.not_all_equal(scope);
    case Call::forbid_tuples:
      return instance.forbid_tuples(scope, rule.tuples);
    case Call::oracle:
      break;
  }
  return instance.add_oracle(scope, [rule](std::span<const Value> values) {
    return !is_violated(rule, {values.begin(), values.end()});
  });
}

// Sums and not-all-equal read a value's number, and not only its identity.
bool may_rename_values(const Puzzle& puzzle, Variable variable) {
  return std::ranges::none_of(puzzle.rules, [&](const Rule& rule) {
    return (rule.call == Call::sum_at_most || rule.call == Call::not_all_equal) &&
           std::ranges::count(rule.scope, variable) > 0;
  });
}

bool advance(Values& assignment, const Puzzle& puzzle) {
  for (std::size_t variable = 0; variable < assignment.size(); ++variable) {
    if (++assignment[variable] < puzzle.weights[variable].size()) return true;
    assignment[variable] = 0;
  }
  return false;
}

}  // namespace

Puzzle random_puzzle(std::uint64_t seed) {
  constexpr std::size_t kMostAssignments = 600;
  Dice dice(seed);
  const double rarity = std::array{0.0, 0.0, 1.0, 0.15, 0.1, 0.05, 1e-3, 1e-60}[dice.below(8)];
  const bool is_boolean = dice.one_in(2);
  Puzzle puzzle;
  puzzle.counts_failures = dice.one_in(3);
  for (std::size_t assignments = 1; 4 * assignments <= kMostAssignments; assignments *= puzzle.weights.back().size()) {
    const std::size_t values = is_boolean ? 2 : std::array<std::size_t, 8>{1, 2, 2, 2, 2, 3, 3, 4}[dice.below(8)];
    puzzle.weights.push_back(random_weights(values, rarity, dice));
  }
  for (std::size_t left = 2 + dice.below(5); left > 0; --left) {
    const bool repeats = !puzzle.rules.empty() && dice.one_in(15);
    puzzle.rules.push_back(repeats ? puzzle.rules.front() : random_rule(puzzle, rarity > 0 && rarity < 1, dice));
  }
  return puzzle;
}

Puzzle with_assumptions(Puzzle puzzle, std::uint64_t seed) {
  Dice dice(seed * 31 + 7);
  for (std::size_t left = 1 + dice.below(3); left > 0; --left) {
    const Variable variable = dice.below(puzzle.weights.size());
    puzzle.assumptions.push_back({variable, dice.below(puzzle.weights[variable].size())});
  }
  return puzzle;
}

Puzzle relabelled(const Puzzle& puzzle, std::uint64_t seed) {
  Dice dice(~seed);
  Puzzle copy = puzzle;
  const std::vector<Variable> names = dice.permutation(puzzle.weights.size());
  std::vector<Values> value_names;
  for (Variable variable = 0; variable < names.size(); ++variable) {
    const std::vector<double>& weights = puzzle.weights[variable];
    Values& renamed = value_names.emplace_back(dice.permutation(weights.size()));
    if (!may_rename_values(puzzle, variable)) std::ranges::sort(renamed);
    copy.weights[names[variable]].resize(weights.size());
    for (Value value = 0; value < weights.size(); ++value)
      copy.weights[names[variable]][renamed[value]] = weights[value];
  }
  for (Rule& rule : copy.rules) {
    const Rule old = rule;
    const std::vector<std::uint32_t> places = dice.permutation(old.scope.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
      rule.scope[places[i]] = names[old.scope[i]];
      for (std::size_t row = 0; row < old.tuples.size(); ++row) {
        rule.tuples[row][places[i]] = value_names[old.scope[i]][old.tuples[row][i]];
      }
    }
  }
  for (Setting& setting : copy.assumptions) {
    setting = {names[setting.variable], value_names[setting.variable][setting.value]};
  }
  std::ranges::reverse(copy.rules);
  return copy;
}

Instance instance_of(const Puzzle& puzzle, std::size_t padding) {
  Instance instance;
  std::vector<Variable> names;
  for (const std::vector<double>& weights : puzzle.weights) {
    instance.add_variables(padding, 10);
    names.push_back(instance.add_variables(1, weights.size()));
    instance.set_weights(names.back(), weights);
  }
  for (const Rule& rule : puzzle.rules) {
    std::vector<Variable> scope = rule.scope;
    for (Variable& variable : scope) variable = names[variable];
    add_rule(rule, scope, instance);
  }
  instance.set_counts_failures(puzzle.counts_failures);
  return instance;
}

std::vector<Setting> assumptions_of(const Puzzle& puzzle, std::size_t padding) {
  std::vector<Setting> settings = puzzle.assumptions;
  for (Setting& setting : settings) setting.variable += static_cast<Variable>((setting.variable + 1) * padding);
  return settings;
}

Solution solve_by_brute_force(const Puzzle& puzzle) {
  Solution solution;
  solution.violating.resize(puzzle.rules.size());
  solution.violating_only.resize(puzzle.rules.size());
  for (const std::vector<double>& weights : puzzle.weights) solution.counted_with.emplace_back(weights.size());
  Values assignment(puzzle.weights.size());
  Values values;
  std::vector<std::size_t> violated;
  for (bool more = true; more; more = advance(assignment, puzzle)) {
    const auto agrees = [&](Setting setting) { return assignment[setting.variable] == setting.value; };
    if (!std::ranges::all_of(puzzle.assumptions, agrees)) continue;
    long double weight = 1;
    for (std::size_t i = 0; i < assignment.size(); ++i) weight *= puzzle.weights[i][assignment[i]];
    violated.clear();
    for (std::size_t id = 0; id < puzzle.rules.size(); ++id) {
      values.clear();
      for (const Variable variable : puzzle.rules[id].scope) values.push_back(assignment[variable]);
      if (is_violated(puzzle.rules[id], values)) violated.push_back(id);
    }
    (violated.empty() ? solution.holding : solution.failing) += weight;
    for (const std::size_t id : violated) solution.violating[id] += weight;
    if (violated.size() == 1) solution.violating_only[violated.front()] += weight;
    if (violated.empty() == puzzle.counts_failures) continue;
    for (std::size_t i = 0; i < assignment.size(); ++i) solution.counted_with[i][assignment[i]] += weight;
  }
  return solution;
}

}  // namespace lllcount::testing
