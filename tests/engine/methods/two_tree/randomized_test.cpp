#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <lllcount/lllcount.hpp>
#include <numeric>

#include "lll/paper/paper.hpp"
#include "methods/two_tree/confidence.hpp"
#include "methods/two_tree/estimator.hpp"
#include "methods/two_tree/moments.hpp"
#include "support/analysed.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"
#include "support/task_counts.hpp"

namespace lllcount::testing {
namespace {

// The last clause is the root. Clauses 0 and 1 are at distance 2 from it and nearly the same event, so that the tree
// of the root and clause 1 counts only because clause 0, its neighbour, was rejected. Each of the larger trees, the
// reciprocals and the rejected set moves the ratio by 0.01 or more.
Instance twins_at_distance_two() {
  Instance instance;
  instance.add_variables(9);
  const std::array probabilities{0.15, 0.15, 0.9, 0.9, 0.15, 0.2, 0.1, 0.1, 0.2};
  for (Variable variable = 0; variable < probabilities.size(); ++variable) {
    instance.set_weights(variable, {1 - probabilities.at(variable), probabilities.at(variable)});
  }
  for (const std::vector<int>& clause :
       {std::vector{-1, -2, -3}, {-1, -2, -4}, {-2, -5, -6}, {-5, -9, 7, -8}, {-6, -7}}) {
    instance.add_clause(clause);
  }
  return instance;
}

struct Observed {
  double mean = 0;
  double variance = 0;
};

template <class Draw>
Observed observe(int draws, const Draw& draw) {
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < draws; ++i) {
    const double value = draw();
    sum += value;
    squares += value * value;
  }
  return {sum / draws, squares / draws - sum / draws * sum / draws};
}

// Returns the true ratio.
double expect_moments(Analysed& at, std::uint64_t batch, int draws) {
  const Problem& problem = at.problem;
  const ConstraintId root = problem.asserted - 1;
  const ComponentFacts& facts = problem.components[problem.component_of(root)];
  const auto truth =
      static_cast<double>(brute_marginal(problem.system(), root, root)) / problem.locals[root].probability;
  const std::optional<Moments> moments = bound_moments(facts.load, facts.max_probability, problem.max_lll_weight);
  if (!moments) return 1;
  Estimator estimator(problem, facts.load, facts.max_probability, at.runtime);
  Stream stream(7);
  const auto size = static_cast<double>(batch);
  const Observed seen = observe(draws, [&] { return estimator.draw_sum(root, root, batch, stream) / size; });
  const double bound = moments->variance(problem.locals[root].crowding_before);
  EXPECT_NEAR(seen.mean, truth, 4.5 * std::sqrt(bound / size / draws));
  EXPECT_LE(seen.variance * size, bound * (1 + 0.02 + 5 / std::sqrt(draws)));
  EXPECT_LE(seen.variance * size + truth * truth, moments->second * (1 + 5 / std::sqrt(draws)));
  return truth;
}

TEST(Estimator, IsUnbiasedWithinItsVarianceBound) {
  Analysed at(twins_at_distance_two(), {.rearrange = false});
  EXPECT_LT(expect_moments(at, 1, 200'000), 0.99);
  EXPECT_LT(expect_moments(at, 700, 3'000), 0.99);
}

TEST(Estimator, IsUnbiasedForEveryKind) {
  int far_from_naive = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Shape shape{.variables = 9,
                      .constraints = 7,
                      .min_width = 3,
                      .max_domain = 2 + seed % 2,
                      .weighted = true,
                      .skew = 0.12,
                      .all_kinds = seed % 4 < 2,
                      .window = 5};
    Analysed at(random_instance(seed, shape), {.rearrange = false});
    if (at.has_witness() && at.problem.size() > 0)
      far_from_naive += std::abs(expect_moments(at, 100, 400) - 1) > 0.03 ? 1 : 0;
  }
  EXPECT_GT(far_from_naive, 8);
}

// The twins, with so many unlikely neighbours that every ball is costly. Those move the ratio by less than 1e-6.
TEST(Estimator, SplitsItsRecursionWithoutBiasAndWithTheSameBits) {
  const Analysed plain(twins_at_distance_two(), {.rearrange = false});
  const auto truth =
      static_cast<double>(brute_marginal(plain.problem.system(), 4, 4)) / plain.problem.locals[4].probability;
  Instance instance = twins_at_distance_two();
  for (int copy = 0; copy < 200; ++copy) {
    const Variable rare = instance.add_variables(1);
    instance.set_weights(rare, {1, 1e-12});
    instance.forbid({{1, 1}, {rare, 1}});
  }
  const Analysed at(instance, {.rearrange = false});
  const ComponentFacts& facts = plain.problem.components.front();
  constexpr std::uint64_t kSamples = 200'000;
  const auto mean = [&](Runtime& runtime) {
    Stream stream(5);
    Estimator estimator(at.problem, 1.01 * facts.load, facts.max_probability, runtime);
    return estimator.draw_sum(4, at.problem.asserted, kSamples, stream) / kSamples;
  };
  double alone = 0;
  EXPECT_GT(task_counts([&](Runtime& runtime) { alone = mean(runtime); }).tasks, 4U);
  Runtime two({.threads = 2});
  EXPECT_EQ(mean(two), alone);
  EXPECT_NEAR(alone, truth, 0.004);
  EXPECT_LT(truth, 0.99);
}

TEST(Estimator, AgreesWithThePublishedOne) {
  Analysed at(twins_at_distance_two(), {.rearrange = false});
  const Problem& problem = at.problem;
  const ComponentFacts& facts = problem.components.front();
  constexpr int kDraws = 1'000'000;
  Stream stream(3);
  const Observed published = observe(kDraws, [&] {
    return paper::random_marginal({problem.system(), problem.occurrences(), at.runtime}, 4, 4, stream);
  });
  Estimator estimator(problem, facts.load, facts.max_probability, at.runtime);
  const double probability = problem.locals[4].probability;
  EXPECT_NEAR(published.mean, probability * estimator.draw_sum(4, 4, kDraws, stream) / kDraws,
              4.5 * std::sqrt(published.variance / kDraws));
  // With oracles, the plan uses the same bound for the published estimator.
  EXPECT_LE(published.variance,
            probability *
                bound_moments(facts.load, facts.max_probability, problem.max_lll_weight).value_or(Moments{}).second);
}

TEST(Moments, ExistOnlyUpToALoadOfAboutATenth) {
  EXPECT_TRUE(bound_moments(1 / (4 * std::numbers::e), 1e-3, 1.1));
  EXPECT_FALSE(bound_moments(0.11, 1e-3, 1));
}

TEST(Confidence, MediansMissAtMostDeltaAndPayOffForSmallOnes) {
  for (const double delta : {0.3, 0.05, 1e-3, 1e-9, 1e-100}) {
    const auto [groups, miss] = cheapest_confidence(delta);
    std::vector<double> probability_of_misses{1};
    for (unsigned group = 0; group < groups; ++group) {
      probability_of_misses.push_back(0);
      for (std::size_t count = group + 1; count > 0; --count) {
        probability_of_misses[count] =
            probability_of_misses[count] * (1 - miss) + probability_of_misses[count - 1] * miss;
      }
      probability_of_misses[0] *= 1 - miss;
    }
    EXPECT_LE(std::accumulate(probability_of_misses.begin() + groups / 2 + 1, probability_of_misses.end(), 0.0), delta);
    EXPECT_LE(groups / miss, std::min(1 / delta, 20 * (1 - std::log(delta))));
  }
}

TEST(Randomized, MissesAtMostDelta) {
  for (const Quantity quantity : {Quantity::solutions, Quantity::failure}) {
    const Grid grid = quantity == Quantity::solutions ? Grid{800, 1, 9, 1, 0.45} : Grid{60, 3, 2, 2, 0.15};
    const Instance instance = grid.instance();
    const double truth = grid.ln_probability();
    Options options;
    options.method = Method::randomized;
    options.quantity = quantity;
    options.epsilon = quantity == Quantity::solutions ? 0.05 : 0.01;
    options.delta = 0.2;
    int misses = 0;
    int naive_misses = 0;
    for (options.seed = 0; options.seed < 150; ++options.seed) {
      const Result result = count(instance, options);
      ASSERT_EQ(result.status, Status::ok) << result.reason;
      ASSERT_EQ(result.guarantee, Guarantee::probabilistic);
      misses += truth < result.ln_probability.lower || truth > result.ln_probability.upper ? 1 : 0;
      naive_misses += grid.naive_ln_probability() < result.ln_probability.lower ? 1 : 0;
    }
    EXPECT_LE(misses, 30);
    EXPECT_EQ(naive_misses, 150);
  }
}

TEST(Randomized, CountsColoringsAndScans) {
  const Instance coloring = random_instance(
      1, {.variables = 600, .constraints = 400, .min_width = 5, .max_width = 5, .window = 6, .colors = 4});
  Instance scan;
  scan.add_variables(400);
  for (Variable at = 0; at < 400; ++at) scan.set_weights(at, {0.96, 0.04});
  for (Variable at = 0; at + 5 <= 400; ++at) scan.sum_at_most(2, {at, at + 1, at + 2, at + 3, at + 4});
  Options options;
  options.method = Method::randomized;
  options.epsilon = 0.01;
  for (const Instance& instance : {coloring, scan}) {
    const Result result = count(instance, options);
    ASSERT_EQ(result.guarantee, Guarantee::probabilistic) << result.reason;
    const double truth = banded_ln_probability(instance, 6);
    EXPECT_TRUE(result.ln_probability.lower <= truth && truth <= result.ln_probability.upper);
    EXPECT_LT(naive_ln_probability(InstanceAccess::system(instance)), result.ln_probability.lower);
  }
}

// Few of these 20,000 roots are visited, so this tests the weighting of those that are.
TEST(Randomized, SparseVisitsAreUnbiased) {
  const Grid grid{20'000, 1, 3, 1, 0.03};
  const Instance instance = grid.instance();
  Options options;
  options.method = Method::randomized;
  options.epsilon = 0.01;
  options.delta = 0.5;
  const Observed seen = observe(40, [&] {
    ++options.seed;
    return count(instance, options).ln_probability.estimate;
  });
  EXPECT_GT(seen.variance, 0);
  EXPECT_LE(seen.variance, options.delta * options.epsilon * options.epsilon);
  EXPECT_NEAR(seen.mean, grid.ln_probability(), 4.5 * std::sqrt(seen.variance / 40));
  EXPECT_GT(seen.mean - grid.naive_ln_probability(), 4.5 * std::sqrt(seen.variance / 40));
}

}  // namespace
}  // namespace lllcount::testing
