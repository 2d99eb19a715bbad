// The marginals of variables on instances too large for brute force, and what holds of every method.

#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <lllcount/lllcount.hpp>
#include <numeric>
#include <random>

#include "queries/marginals/frequencies.hpp"

namespace lllcount::testing {
namespace {

using Probabilities = std::vector<std::vector<long double>>;  // For each variable and value.

// Variables in a line, with a rule on each three in a row. The transfer matrix shares no logic with the engine.
struct Line {
  enum class Rule { no_run, at_most_two, sum, not_all_equal };

  Rule rule;
  std::size_t size;
  std::vector<double> weights;
  std::vector<Setting> assumptions = {};
  bool counts_failures = false;

  [[nodiscard]] Instance instance() const {
    Instance instance;
    instance.add_variables(size, weights.size());
    for (Variable variable = 0; variable < size; ++variable) instance.set_weights(variable, weights);
    for (Variable a = 0, b = 1, c = 2; c < size; ++a, ++b, ++c) {
      if (rule == Rule::no_run) instance.forbid({{a, 1}, {b, 1}, {c, 1}});
      if (rule == Rule::at_most_two) instance.at_most(2, {{a, 1}, {b, 2}, {c, 1}});
      if (rule == Rule::sum) instance.sum_at_most(4, {a, b, c});
      if (rule == Rule::not_all_equal) instance.not_all_equal({a, b, c});
    }
    instance.set_counts_failures(counts_failures);
    return instance;
  }

  [[nodiscard]] bool is_violated(std::size_t a, std::size_t b, std::size_t c) const {
    if (rule == Rule::sum) return a + b + c > 4;
    if (rule == Rule::not_all_equal) return a == b && b == c;
    return a == 1 && c == 1 && b == (rule == Rule::no_run ? 1U : 2U);
  }

  // A state is the last two values, and whether a rule has been violated.
  template <class Visit>
  void for_each_move(std::size_t variable, const Visit& visit) const {
    const std::size_t values = weights.size();
    for (std::size_t move = 0; move < 2 * values * values * values; ++move) {
      const std::size_t state = move / values;
      const std::size_t value = move % values;
      const auto disagrees = [&](Setting at) { return at.variable == variable && at.value != value; };
      const std::size_t last = state / 2 % values;
      const bool has_failed = state % 2 == 1 || (variable >= 2 && is_violated(state / 2 / values, last, value));
      if (std::ranges::any_of(assumptions, disagrees) || (has_failed && !counts_failures)) continue;
      visit(state, value, 2 * (last * values + value) + (has_failed ? 1 : 0));
    }
  }

  [[nodiscard]] Probabilities probabilities() const {
    const std::size_t states = 2 * weights.size() * weights.size();
    Probabilities before(size + 1, std::vector<long double>(states));
    Probabilities after = before;
    Probabilities probabilities(size, std::vector<long double>(weights.size()));
    before[0][0] = 1;
    for (std::size_t state = counts_failures ? 1 : 0; state < states; state += 2) after[size][state] = 1;
    for (std::size_t at = 0; at < size; ++at) {
      for_each_move(at,
                    [&](auto from, auto value, auto to) { before[at + 1][to] += before[at][from] * weights[value]; });
    }
    for (std::size_t at = size; at-- > 0;) {
      long double total = 0;
      for_each_move(at, [&](auto from, auto value, auto to) {
        after[at][from] += weights[value] * after[at + 1][to];
        probabilities[at][value] += before[at][from] * weights[value] * after[at + 1][to];
        total += before[at][from] * weights[value] * after[at + 1][to];
      });
      for (long double& probability : probabilities[at]) probability /= total;
    }
    return probabilities;
  }
};

void expect_bounds_hold(const VariableMarginals& found, const Probabilities& truth) {
  for (const VariableMarginal& marginal : found.variables) {
    for (std::size_t value = 0; value < marginal.values.size(); ++value) {
      const long double probability = truth[marginal.variable][value];
      ASSERT_LE(marginal.values[value].lower, probability + 1e-15) << marginal.variable << " = " << value;
      ASSERT_GE(marginal.values[value].upper, probability - 1e-15) << marginal.variable << " = " << value;
    }
  }
}

void expect_answer(const Line& line, Method method, double epsilon, Guarantee guarantee) {
  const VariableMarginals found = variable_marginals(
      line.instance(), {.epsilon = epsilon, .delta = 1e-6, .method = method, .assumptions = line.assumptions});
  EXPECT_EQ(found.status, Status::ok) << found.reason;
  EXPECT_EQ(found.guarantee, guarantee);
  EXPECT_LE(found.epsilon_reached, epsilon);
  ASSERT_EQ(found.variables.size(), line.size);
  expect_bounds_hold(found, line.probabilities());
}

std::vector<Line> lines(std::size_t size) {
  return {{Line::Rule::no_run, size, {0.6, 0.4}, {{7, 1}, {8, 1}}},
          {Line::Rule::at_most_two, size, {0.1, 0.4, 0.3, 0.2}},
          {Line::Rule::sum, size, {0.5, 0.3, 0.2}, {{20, 2}}},
          {Line::Rule::not_all_equal, size, {1, 1, 1, 1, 1}, {{5, 3}, {30, 0}}},
          {Line::Rule::no_run, size, {0.99, 0.01}, {{7, 1}}, true}};
}

TEST(Values, ACircuitGivesLongPathsExactly) {
  for (const Line& line : lines(2000)) expect_answer(line, Method::exact, 1e-6, Guarantee::exact);
}

TEST(Values, ExpansionsBoundLongLines) {
  for (const Line& line : lines(200)) expect_answer(line, Method::deterministic, 3e-3, Guarantee::certified);
}

TEST(Values, DrawsBoundLines) {
  for (const Line& line : lines(50)) expect_answer(line, Method::randomized, 0.015, Guarantee::probabilistic);
}

TEST(Values, VeryRareFailuresKeepTheirDigits) {
  const Line line{Line::Rule::no_run, 40, {1, 1e-30}, {}, true};
  const VariableMarginals found = variable_marginals(line.instance());
  EXPECT_EQ(found.guarantee, Guarantee::exact);
  EXPECT_NEAR(found.variables[0].values[1].estimate, 1.0 / 38, 1e-12);
  EXPECT_NEAR(found.variables[20].values[1].estimate, 3.0 / 38, 1e-12);
}

TEST(Values, ResultsHaveTheSameBitsOnAnyThreads) {
  const Instance instance = Line{Line::Rule::sum, 300, {0.5, 0.3, 0.2}}.instance();
  for (const Method method : {Method::exact, Method::deterministic, Method::randomized}) {
    const auto bits_on = [&](unsigned threads) {
      std::vector<double> numbers;
      const Options options{.epsilon = 0.05, .method = method, .resources = {.threads = threads}};
      for (const VariableMarginal& marginal : variable_marginals(instance, options).variables) {
        for (const Estimate& probability : marginal.values)
          numbers.insert(numbers.end(), {probability.estimate, probability.lower, probability.upper});
      }
      return numbers;
    };
    EXPECT_EQ(bits_on(1), bits_on(0));
  }
}

TEST(Values, AStopLeavesValidBounds) {
  const Line line{Line::Rule::no_run, 30, {0.5, 0.5}};
  // The oracle's calls stand in for a clock.
  Instance instance = line.instance();
  std::stop_source stop;
  std::atomic<int> calls = 0;
  std::vector<Variable> scope(25);
  std::iota(scope.begin(), scope.end(), 0);
  const auto always = [&](std::span<const Value> /*values*/) {
    if (++calls == 300'000) stop.request_stop();
    return true;
  };
  instance.add_oracle(scope, always, 1e-9);
  const VariableMarginals found = variable_marginals(
      instance,
      {.epsilon = 1e-4, .delta = 1e-6, .method = Method::randomized, .resources = {.stop = stop.get_token()}});
  EXPECT_EQ(found.status, Status::partial);
  EXPECT_FALSE(found.estimate_is_proved);
  EXPECT_LT(found.epsilon_reached, 0.1);
  expect_bounds_hold(found, line.probabilities());
}

// Pumps a and b share a supply s, and two of three sensors may also trip. Brute force runs the gates in plain C++.
TEST(Values, EventsOfACircuitGivenItsTopEvent) {
  constexpr std::array kProbabilities{0.01, 0.02, 1e-4, 0.003, 0.002, 0.001, 0.3};
  Circuit tree;
  std::vector<Circuit::Signal> e;
  e.reserve(kProbabilities.size());
  for (const double probability : kProbabilities) e.push_back(tree.add_event(probability));
  const auto pumps = tree.all_of({tree.any_of({e[0], e[2]}), tree.any_of({e[1], e[2]})});
  const Instance instance =
      tree.instance(tree.any_of({pumps, tree.all_of({!e[0], tree.at_least(2, {e[3], e[4], e[5]})})}));
  Probabilities truth(kProbabilities.size(), {0, 0});
  long double total = 0;
  for (unsigned bits = 0; bits < 1U << kProbabilities.size(); ++bits) {
    const auto x = [&](std::size_t event) { return (bits >> event) % 2; };
    if ((x(0) + x(2)) * (x(1) + x(2)) == 0 && (x(0) == 1 || x(3) + x(4) + x(5) < 2)) continue;
    long double weight = 1;
    for (std::size_t event = 0; event < kProbabilities.size(); ++event)
      weight *= x(event) == 1 ? kProbabilities[event] : 1 - kProbabilities[event];
    for (std::size_t event = 0; event < kProbabilities.size(); ++event) truth[event][x(event)] += weight;
    total += weight;
  }
  for (auto& event : truth) event = {event[0] / total, event[1] / total};
  for (const Method method : {Method::automatic, Method::randomized}) {
    const Options options{.epsilon = 0.02, .delta = 1e-6, .method = method};
    for (const VariableMarginals& found :
         {variable_marginals(instance, options), variable_marginal(instance, 2, options)}) {
      EXPECT_EQ(found.status, Status::ok);
      EXPECT_EQ(found.guarantee == Guarantee::exact, method == Method::automatic);
      expect_bounds_hold(found, truth);
    }
  }
}

// Every colour looks alike, and the variable asked about is free, but five vertices cannot differ in four colours.
TEST(Values, NothingIsClaimedWhereNothingIsCounted) {
  Instance instance;
  instance.add_variables(6, 4);
  for (Variable a = 0; a < 5; ++a) {
    for (Variable b = 0; b < a; ++b) instance.not_all_equal({a, b});
  }
  for (const Method method : {Method::automatic, Method::deterministic}) {
    EXPECT_EQ(variable_marginals(instance, {.method = method}).status, Status::unknown);
    EXPECT_EQ(variable_marginal(instance, 5, {.method = method}).status, Status::unknown);
  }
  EXPECT_THROW(std::ignore = variable_marginal(instance, 6), InvalidArgument);
}

// Looked at after every draw, a bound for one fixed count would miss in most of these runs.
TEST(MeanBound, HoldsHoweverTheDrawsAreStopped) {
  constexpr double kDelta = 0.1;
  constexpr int kRuns = 200;
  const queries::MeanBound bound(kDelta, 0.02);
  std::mt19937_64 engine(1);
  for (const unsigned percent : {2U, 50U}) {
    int misses = 0;
    for (int run = 0; run < kRuns; ++run) {
      bool has_missed = false;
      for (int count = 1, hits = 0; count < 600 && !has_missed; ++count) {
        hits += engine() % 100 < percent ? 1 : 0;
        const double average = static_cast<double>(hits) / count;
        has_missed = average + bound.radius(count, average * (1 - average)) < percent / 100.0;
      }
      misses += has_missed ? 1 : 0;
    }
    EXPECT_LE(misses, kDelta * kRuns);
  }
  EXPECT_LT(bound.radius(10'000, 0.01), bound.radius(10'000, 0.25) / 4);
}

}  // namespace
}  // namespace lllcount::testing
