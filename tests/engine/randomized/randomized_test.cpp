#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <lllcount/lllcount.hpp>
#include <numeric>

#include "paper/paper.hpp"
#include "randomized/confidence.hpp"
#include "randomized/estimator.hpp"
#include "randomized/moments.hpp"
#include "support/analysed.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/hash.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

// The definition in sliced.hpp, one sample at a time, on Random123's Philox.
std::uint64_t plain_survivors(const SlicedAtoms& atoms, SlicedSeed seed, std::uint32_t samples) {
  const r123::Philox4x32::key_type key{
      {static_cast<std::uint32_t>(seed.key), static_cast<std::uint32_t>(seed.key >> 32U)}};
  const auto is_within = [&](const SlicedAtoms::Range& range, std::uint32_t sample) {
    std::uint64_t number = 0;
    for (std::uint32_t plane = 0; plane < 64; ++plane) {
      const auto words =
          r123::Philox4x32()({{plane / 2 * 8 + sample / 64 % 8, range.variable, sample / 512, seed.nonce}}, key);
      number = number << 1U | (words[plane % 2 * 2 + sample % 64 / 32] >> sample % 32 & 1U);
    }
    return range.from <= number && number <= range.through;
  };
  std::uint64_t survivors = 0;
  for (std::uint32_t sample = 0; sample < samples; ++sample) {
    bool survives = true;
    auto first = atoms.literals.begin();
    for (const std::uint32_t end : atoms.ends) {
      const auto last = atoms.literals.begin() + end;
      if (std::all_of(first, last, [&](std::uint32_t at) { return is_within(atoms.ranges[at], sample); }))
        survives = false;
      first = last;
    }
    survivors += survives ? 1 : 0;
  }
  return survivors;
}

TEST(Sliced, EveryInstructionSetMatchesThePlainDefinition) {
  constexpr std::uint64_t kAll = ~std::uint64_t{0};
  SlicedAtoms atoms;
  atoms.ranges = {
      {0, 0, kAll / 2}, {0, kAll / 2 + 1, kAll}, {1, kAll / 3, kAll / 7 * 5}, {2, 0, kAll / 10}, {3, kAll / 5, kAll}};
  atoms.literals = {0, 2, 1, 3, 4, 2, 3};
  atoms.ends = {2, 5, 7};
  for (const std::uint32_t samples : {1U, 63U, 64U, 200U, 512U, 1300U}) {
    const SlicedSeed seed{scramble(samples), samples};
    const std::uint64_t expected = plain_survivors(atoms, seed, samples);
    for (const SlicedKernel kernel : sliced_kernels()) EXPECT_EQ(kernel(atoms, seed, samples), expected);
  }
}

TEST(Survival, SlicedAndPlainTestsMatchBruteForce) {
  constexpr std::uint64_t kSamples = 20'000;
  const std::array<ConstraintId, 1> tree{0};
  const std::array<ConstraintId, 5> free{1, 2, 3, 4, 5};
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Instance instance = random_instance(seed, {.variables = 7, .max_domain = 4, .weighted = true, .skew = 0.7});
    const System& system = InstanceAccess::system(instance);
    const auto truth = static_cast<double>(brute_event(system, tree, free).holds / brute_event(system, tree, {}).holds);
    const double tolerance = 4.5 * std::sqrt(truth * (1 - truth) * kSamples) + 1e-6;
    const Runtime runtime;
    SurvivalTest test(system, runtime);
    Stream stream(seed);
    EXPECT_NEAR(static_cast<double>(test.count(tree, free, kSamples, stream)), truth * kSamples, tolerance);
    EXPECT_NEAR(static_cast<double>(test.count_plainly(tree, free, kSamples, stream)), truth * kSamples, tolerance);
  }
}

// The last clause is the root. Clauses 0 and 1 are at distance 2 from it and nearly the same event, so that the tree
// of the root and clause 1 counts only because clause 0, its neighbour, was rejected. Each of the larger trees, the
// reciprocals and the rejected set moves the ratio by 0.01 or more.
Instance twins_at_distance_two() {
  Instance instance;
  instance.add_variables(9);
  const std::array chances{0.15, 0.15, 0.9, 0.9, 0.15, 0.2, 0.1, 0.1, 0.2};
  for (Variable variable = 0; variable < chances.size(); ++variable) {
    instance.set_weights(variable, {1 - chances.at(variable), chances.at(variable)});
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
  const auto truth = static_cast<double>(brute_marginal(problem.system(), root, root)) / problem.locals[root].chance;
  const std::optional<Moments> moments = bound_moments(facts.load, facts.max_chance, problem.max_lift);
  if (!moments) return 1;
  Estimator estimator(problem, facts.load, facts.max_chance, at.runtime);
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

TEST(Estimator, AgreesWithThePublishedOne) {
  Analysed at(twins_at_distance_two(), {.rearrange = false});
  const Problem& problem = at.problem;
  const ComponentFacts& facts = problem.components.front();
  constexpr int kDraws = 1'000'000;
  Stream stream(3);
  const Observed published = observe(kDraws, [&] {
    return paper::random_marginal({problem.system(), problem.occurrences(), at.runtime}, 4, 4, stream);
  });
  Estimator estimator(problem, facts.load, facts.max_chance, at.runtime);
  const double chance = problem.locals[4].chance;
  EXPECT_NEAR(published.mean, chance * estimator.draw_sum(4, 4, kDraws, stream) / kDraws,
              4.5 * std::sqrt(published.variance / kDraws));
  // With oracles, the plan uses the same bound for the published estimator.
  EXPECT_LE(published.variance,
            chance * bound_moments(facts.load, facts.max_chance, problem.max_lift).value_or(Moments{}).second);
}

TEST(Moments, ExistOnlyUpToALoadOfAboutATenth) {
  EXPECT_TRUE(bound_moments(1 / (4 * std::numbers::e), 1e-3, 1.1));
  EXPECT_FALSE(bound_moments(0.11, 1e-3, 1));
}

TEST(Confidence, MediansMissAtMostDeltaAndPayOffForSmallOnes) {
  for (const double delta : {0.3, 0.05, 1e-3, 1e-9, 1e-100}) {
    const auto [groups, miss] = cheapest_confidence(delta);
    std::vector<double> chance_of_misses{1};
    for (unsigned group = 0; group < groups; ++group) {
      chance_of_misses.push_back(0);
      for (std::size_t count = group + 1; count > 0; --count) {
        chance_of_misses[count] = chance_of_misses[count] * (1 - miss) + chance_of_misses[count - 1] * miss;
      }
      chance_of_misses[0] *= 1 - miss;
    }
    EXPECT_LE(std::accumulate(chance_of_misses.begin() + groups / 2 + 1, chance_of_misses.end(), 0.0), delta);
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
