// Plain sampling and Karp and Luby's estimator.

#include <gtest/gtest.h>

#include <cmath>
#include <lllcount/lllcount.hpp>
#include <numeric>

#include "methods/monte_carlo/scores.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/laid_out.hpp"

namespace lllcount::monte_carlo {
namespace {

using namespace lllcount::testing;

TEST(Scores, HaveTheMeansOfBruteForceOnEveryInstructionSet) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const LaidOut laid(crowded_instance(seed));
    if (!laid.network) continue;
    const double truth = laid.simplified_probability(brute_force(InstanceAccess::system(laid.instance)).holds);
    const Draws draws(*laid.network, laid.runtime);
    const Scores direct = draw_scores(draws, Scoring::solution, 64, {seed, 0, 0});
    ASSERT_NEAR(direct.sum / direct.draws, truth, 4.5 * std::sqrt(truth * (1 - truth) / direct.draws)) << seed;
    const Scores covered = draw_scores(draws, Scoring::karp_luby, 16, {seed, 1, 0});
    const double mean = covered.sum / covered.draws;
    const double error = std::sqrt(std::max(covered.squares / covered.draws - mean * mean, 1e-4) / covered.draws);
    ASSERT_NEAR(mean, (1 - truth) / draws.mass().value(), 4.5 * error) << seed;
    for (const InstructionSet set : instruction_sets()) {
      const Draws other(*laid.network, laid.runtime, set);
      ASSERT_EQ(other.count_solutions(3, {seed, 0, 0}), draws.count_solutions(3, {seed, 0, 0}));
      ASSERT_EQ(other.count_karp_luby(2, {seed, 0, 0}), draws.count_karp_luby(2, {seed, 0, 0}));
    }
  }
}

Options plain(Quantity quantity, double epsilon, double delta = 1e-3) {
  return {.epsilon = epsilon, .delta = delta, .method = Method::plain, .quantity = quantity};
}

TEST(Plain, MissesAtMostAsOftenAsDelta) {
  for (const Grid grid : {Grid{8, 3, 2, 1, 0.4}, Grid{12, 2, 5, 1, 0.4}}) {
    const Instance instance = grid.instance();
    const double truth = -std::expm1(grid.ln_probability());
    ASSERT_GT(-std::expm1(grid.naive_ln_probability()) / truth, 1.03);
    int misses = 0;
    Options options = plain(Quantity::failure, 0.02, 0.25);
    for (options.seed = 0; options.seed < 100; ++options.seed) {
      const Result result = count(instance, options);
      ASSERT_EQ(result.status, Status::ok) << result.reason;
      misses += result.failure_probability.lower <= truth && truth <= result.failure_probability.upper ? 0 : 1;
    }
    EXPECT_LE(misses, 25);
  }
}

// Every term has the same 1,100 literals and two of 12 more, so it is true with 4,083 of 2^1112 assignments.
TEST(Plain, CountsARareDnfWhoseTermsOverlap) {
  Instance instance;
  instance.add_variables(1112);
  instance.set_counts_failures(true);
  std::vector<int> term(1102);
  std::iota(term.begin(), term.end(), 11);
  for (term[0] = 1; term[0] <= 12; ++term[0]) {
    for (term[1] = 1; term[1] < term[0]; ++term[1]) instance.add_clause(term);
  }
  const Result result = count(instance, plain(Quantity::failure, 0.02));
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_LE(result.log10_count.lower, std::log10(4083));
  EXPECT_GE(result.log10_count.upper, std::log10(4083));
}

TEST(Plain, DrawsFromLargeDomainsAndTables) {
  constexpr Value kValues = 300;
  Instance instance;
  instance.add_variables(2, kValues);
  std::vector<double> weights(kValues);
  std::iota(weights.begin(), weights.end(), 0);
  instance.set_weights(0, weights);
  instance.sum_at_most(400, {0, 1});
  instance.add_oracle({0, 1}, [](std::span<const Value> values) { return values[0] <= values[1] + 50; });
  const double truth = static_cast<double>(std::log(brute_force(InstanceAccess::system(instance)).holds));
  const Result result = count(instance, plain(Quantity::solutions, 0.02));
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_LE(result.ln_probability.lower, truth);
  EXPECT_GE(result.ln_probability.upper, truth);
}

// Most of 25 bits are set, twice over: far too likely for a witness.
TEST(Sampling, TakesLargeOraclesWithoutAWitness) {
  Instance instance;
  instance.add_variables(26);
  std::vector<Variable> scope(25);
  for (const Variable first : {0U, 1U}) {
    std::iota(scope.begin(), scope.end(), first);
    instance.add_oracle(
        scope, [](std::span<const Value> values) { return std::ranges::count(values, 1U) <= 12; }, 0.5);
  }
  const double truth = std::log(0.5 - 2704156 * 0x1p-24 / 4);  // They differ only if the 24 shared bits are tied.
  for (const Method method : {Method::plain, Method::automatic}) {
    const Result result = count(instance, {.epsilon = 0.05, .delta = 1e-3, .method = method});
    EXPECT_EQ(result.status, Status::ok) << result.reason;
    EXPECT_LE(result.ln_probability.lower, truth);
    EXPECT_GE(result.ln_probability.upper, truth);
    EXPECT_EQ(result.count_is_positive, true);
  }
}

}  // namespace
}  // namespace lllcount::monte_carlo
