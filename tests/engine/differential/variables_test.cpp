// The marginals of variables against brute force, by every method, through the public API alone.
//
// --gtest_shuffle --gtest_random_seed=1 --gtest_repeat=N tries N other batches of puzzles.

#include <gtest/gtest.h>

#include <cmath>
#include <lllcount/lllcount.hpp>
#include <numeric>

#include "engine/differential/puzzle.hpp"

namespace lllcount::testing {
namespace {

struct VariableContestant {
  const char* name;
  Method method;
  double epsilon;
  std::uint64_t puzzles;
  bool asks_all;
  // The method must answer at least this share of the puzzles so well that the plain probabilities are ruled out.
  double least_telling;
  double least_probability = 0;  // Of P and of 1 - P under each value. Elsewhere it would take seconds to give up.
};

constexpr VariableContestant kVariableContestants[] = {
    {"automatic", Method::automatic, 0.01, 400, true, 0.4},
    {"automatic_for_one", Method::automatic, 0.01, 400, false, 0.3},
    {"deterministic", Method::deterministic, 1e-4, 400, true, 0.4},
    {"deterministic_roughly", Method::deterministic, 0.2, 400, true, 0.3},
    {"randomized", Method::randomized, 0.03, 150, true, 0.25},
    {"plain_for_one", Method::plain, 0.05, 100, false, 0.03, 0.01},
};

constexpr double kVariableDelta = 1e-9;  // So a bound that misses is a fault, and not bad luck.
constexpr std::size_t kVariablePadding = 1100;
constexpr long double kVariableSlack = 2e-16L;  // For the rounding of the brute force.

long double sum(const auto& terms) { return std::accumulate(terms.begin(), terms.end(), 0.0L); }

bool suits_counting(Puzzle puzzle, Variable variable, double least_probability) {
  puzzle.assumptions.push_back({variable, 0});
  for (Value& value = puzzle.assumptions.back().value; value < puzzle.weights[variable].size(); ++value) {
    const Solution truth = solve_by_brute_force(puzzle);
    if ((puzzle.counts_failures ? truth.failing : truth.holding) < least_probability * truth.total()) return false;
  }
  return true;
}

// Returns whether the bounds rule out the probabilities that the weights alone would give.
bool check_variable(const Report& report, const std::vector<Estimate>& found, const std::vector<long double>& counted,
                    const std::vector<double>& weights, double epsilon) {
  EXPECT_EQ(found.size(), counted.size());
  bool is_telling = false;
  for (std::size_t value = 0; value < found.size(); ++value) {
    const auto [estimate, lower, upper] = found[value];
    const long double truth = counted.at(value) / sum(counted);
    EXPECT_TRUE(lower <= truth * (1 + kVariableSlack) && truth * (1 - kVariableSlack) <= upper && lower <= estimate &&
                estimate <= upper)
        << "value " << value << ": " << truth << " against " << lower << " <= " << estimate << " <= " << upper;
    EXPECT_LE(std::abs(estimate - truth), report.epsilon_reached + kVariableSlack);
    const long double plain = weights[value] / sum(weights);
    is_telling = is_telling || plain < lower * (1 - 1e-9) || plain > upper * (1 + 1e-9);
  }
  if (report.status == Status::ok) {
    EXPECT_LE(report.epsilon_reached, report.guarantee == Guarantee::exact ? 1e-6 : epsilon);
  }
  return is_telling && report.status == Status::ok;
}

class VariableDifferential : public ::testing::TestWithParam<VariableContestant> {
 protected:
  static bool check_puzzle(std::uint64_t seed) {
    const VariableContestant& contestant = GetParam();
    const Puzzle puzzle = seed % 3 == 0 ? with_assumptions(random_puzzle(seed), seed) : random_puzzle(seed);
    const auto one = puzzle.rules.front().scope.empty() ? 0 : puzzle.rules.front().scope.front();
    if (contestant.least_probability > 0 && !suits_counting(puzzle, one, contestant.least_probability)) return false;
    const Solution truth = solve_by_brute_force(puzzle);
    const std::size_t padding = seed % 16 == 1 ? kVariablePadding : 0;
    const auto name_of = [&](Variable variable) { return static_cast<Variable>(variable + (variable + 1) * padding); };
    const Instance instance = instance_of(puzzle, padding);
    Options options{.epsilon = contestant.epsilon, .delta = kVariableDelta, .seed = seed, .method = contestant.method};
    options.resources.threads = seed % 8 == 0 ? 0 : 1;
    options.assumptions = assumptions_of(puzzle, padding);
    const VariableMarginals found = contestant.asks_all ? variable_marginals(instance, options)
                                                        : variable_marginal(instance, name_of(one), options);

    if (sum(truth.counted_with.front()) == 0) {
      EXPECT_NE(found.status, Status::ok);
      return false;
    }
    if (contestant.method == Method::automatic) {
      EXPECT_EQ(found.guarantee, Guarantee::exact);
    }
    bool is_telling = false;
    for (Variable variable = 0; variable < puzzle.weights.size(); ++variable) {
      if (!contestant.asks_all && variable != one) continue;
      SCOPED_TRACE("variable " + std::to_string(variable));
      const VariableMarginal& marginal = found.variables.at(contestant.asks_all ? name_of(variable) : 0);
      EXPECT_EQ(marginal.variable, name_of(variable));
      const bool rules_out = check_variable(found, marginal.values, truth.counted_with[variable],
                                            puzzle.weights[variable], contestant.epsilon);
      is_telling = is_telling || (rules_out && puzzle.assumptions.empty());
    }
    return is_telling;
  }
};

TEST_P(VariableDifferential, AgreesWithBruteForce) {
  const int batch = GTEST_FLAG_GET(shuffle) ? ::testing::UnitTest::GetInstance()->random_seed() : 0;
  const std::uint64_t puzzles = GetParam().puzzles;
  const std::uint64_t first = static_cast<std::uint64_t>(batch) * puzzles;
  double telling = 0;
  for (std::uint64_t seed = first; seed < first + puzzles && !HasFailure(); ++seed) {
    SCOPED_TRACE("puzzle " + std::to_string(seed));
    telling += check_puzzle(seed) ? 1 : 0;
  }
  EXPECT_GE(telling / static_cast<double>(puzzles), GetParam().least_telling);
}

INSTANTIATE_TEST_SUITE_P(Methods, VariableDifferential, ::testing::ValuesIn(kVariableContestants),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace lllcount::testing
