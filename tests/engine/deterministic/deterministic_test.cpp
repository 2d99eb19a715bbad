#include <gtest/gtest.h>

#include <array>
#include <lllcount/lllcount.hpp>

#include "deterministic/marginals.hpp"
#include "support/analysed.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

struct Family {
  const char* name;
  Shape shape;
};

void PrintTo(const Family& family, std::ostream* out) { *out << family.name; }

const std::array kFamilies{
    Family{"mixed_signs", {.variables = 10, .constraints = 7, .min_width = 4, .max_width = 6}},
    Family{"edge_of_witness", {.variables = 10, .constraints = 6, .min_width = 2, .max_width = 4, .window = 5}},
    Family{"monotone", {.variables = 9, .constraints = 9, .min_width = 2, .max_width = 4, .monotone = true}},
    Family{"overlapping", {.variables = 8, .constraints = 9, .min_width = 5, .max_width = 7, .weighted = true}},
    Family{"skewed", {.variables = 10, .constraints = 8, .max_width = 3, .weighted = true, .skew = 0.15, .window = 4}},
    Family{"domains", {.variables = 7, .constraints = 8, .min_width = 3, .max_domain = 3, .weighted = true}},
    Family{"kinds",
           {.variables = 7, .constraints = 6, .max_domain = 3, .skew = 0.1, .all_kinds = true, .oracles = true}},
};

struct Score {
  int checked = 0;
  int excludes_naive = 0;
};

void check_root(const Problem& problem, MarginalBounder& bounder, ConstraintId root, ConstraintId limit, Score& score) {
  const long double truth = brute_marginal(problem.system(), root, limit) / brute_marginal(problem.system(), root, 0);
  const auto holds = [&](Interval bounds) {
    return bounds.lower <= truth * (1 + 1e-15L) && truth * (1 - 1e-15L) <= bounds.upper;
  };
  ASSERT_TRUE(holds(problem.ratio_bounds(root, limit == root)));
  for (const Policy policy : {Policy::pin_in_turn, Policy::pin_at_once, Policy::absorb_likely, Policy::two_tree}) {
    if (pins(policy) && !problem.system().only_atoms()) continue;
    Interval bounds;
    for (const double sharpness : {1.0, 20.0, 500.0, 1e30}) {
      bounds = bounder.bound({root, limit, sharpness, ~std::uint64_t{0}}, policy).ratio;
      ASSERT_TRUE(holds(bounds)) << "policy " << static_cast<int>(policy) << " at " << sharpness << ": " << truth
                                 << " is outside [" << bounds.lower << ", " << bounds.upper << "]";
    }
    ASSERT_LT(bounds.width(), 1e-8) << "policy " << static_cast<int>(policy);
    ++score.checked;
    score.excludes_naive += bounds.upper < 1 || bounds.lower > 1 ? 1 : 0;
  }
}

class EveryInterval : public ::testing::TestWithParam<Family> {};

TEST_P(EveryInterval, HoldsTheBruteForceValue) {
  Score score;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Analysed at(random_instance(seed, GetParam().shape), {.rearrange = seed % 2 == 0});
    if (!at.has_witness() || at.problem.size() == 0) continue;
    Memory memory(at.problem, 1U << 20U, false, at.runtime);
    MarginalBounder bounder(at.problem, memory, at.runtime);
    const auto root = static_cast<ConstraintId>(seed % at.problem.size());
    ASSERT_NO_FATAL_FAILURE(check_root(at.problem, bounder, root, seed % 3 == 0 ? root : at.problem.asserted, score));
  }
  EXPECT_GT(score.checked, 150);
  EXPECT_GT(score.excludes_naive, score.checked / 2);
}

INSTANTIATE_TEST_SUITE_P(Deterministic, EveryInterval, ::testing::ValuesIn(kFamilies));

Options deterministic(double epsilon) {
  Options options;
  options.method = Method::deterministic;
  options.epsilon = epsilon;
  return options;
}

void expect_certified(const Result& result, double truth, double naive) {
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_EQ(result.guarantee, Guarantee::certified);
  EXPECT_LE(result.ln_probability.lower, truth + 1e-11);
  EXPECT_GE(result.ln_probability.upper, truth - 1e-11);
  EXPECT_TRUE(naive < result.ln_probability.lower || naive > result.ln_probability.upper);
}

TEST(Deterministic, AgreesWithTransferMatrices) {
  for (const Grid grid : {Grid{5000, 1, 9, 1, 0.5}, Grid{600, 4, 2, 2, 0.2}, Grid{100, 4, 3, 3, 0.5}}) {
    expect_certified(count(grid.instance(), deterministic(0.001)), grid.ln_probability(), grid.naive_ln_probability());
  }
  const std::array shapes{Shape{.variables = 1500, .constraints = 600, .min_width = 6, .max_width = 8, .window = 9},
                          Shape{.variables = 900,
                                .constraints = 600,
                                .min_width = 3,
                                .max_width = 5,
                                .weighted = true,
                                .skew = 0.2,
                                .window = 7},
                          Shape{.variables = 600,
                                .constraints = 300,
                                .min_width = 3,
                                .skew = 0.02,
                                .monotone = true,
                                .all_kinds = true,
                                .window = 6}};
  for (const Shape& shape : shapes) {
    const Instance instance = random_instance(1, shape);
    expect_certified(count(instance, deterministic(0.0005)),
                     banded_ln_probability(instance, static_cast<unsigned>(shape.window)),
                     static_cast<double>(naive_ln_probability(InstanceAccess::system(instance))));
  }
}

// The pairs hold nearly all of the closed-form width and close at once, so the first sample misses the hard part.
TEST(Deterministic, FindsTheWidthThatItsSampleMissed) {
  const Grid hard{40, 4, 2, 2, 0.3};
  const Grid pair{3, 1, 2, 1, 0.5};
  constexpr int kPairs = 3000;
  Instance instance = hard.instance();
  for (int copy = 0; copy < kPairs; ++copy) {
    const int first = static_cast<int>(instance.add_variables(3)) + 1;
    instance.add_clause({-first, -first - 1});
    instance.add_clause({-first - 1, -first - 2});
  }
  const Result result = count(instance, deterministic(0.001));
  expect_certified(result, hard.ln_probability() + kPairs * pair.ln_probability(),
                   hard.naive_ln_probability() + kPairs * pair.naive_ln_probability());
  EXPECT_LT(result.effort.terms, 1'000'000U);
}

// Three faults in a lattice: the marginals near them look like their neighbours' until an expansion reaches the fault.
Instance faulty_lattice(bool with_other_kind) {
  Instance instance = Grid{40, 30, 2, 2, 0.25}.instance();
  instance.set_weights(615, {0.6, 0.4});
  instance.add_clause({-200, -260, -261, 300});
  if (with_other_kind) instance.at_most(3, {{800, 1}, {801, 1}, {802, 1}, {803, 1}});
  return instance;
}

TEST(Deterministic, CacheSeesThroughVariableNames) {
  const Grid grid{400, 4, 2, 2, 0.25};
  Instance renamed = grid.instance();
  System& system = InstanceAccess::system(renamed);
  // This polynomial permutes the numbers below 1,600.
  for (Literal& literal : system.literals)
    literal.variable = (literal.variable * literal.variable * 40 + literal.variable * 7) % 1600;
  const Result result = count(renamed, deterministic(0.001));
  expect_certified(result, grid.ln_probability(), grid.naive_ln_probability());
  EXPECT_GT(result.effort.cache_hits, 2 * result.effort.cache_misses);
}

TEST(Deterministic, CacheChangesNoBit) {
  for (const bool with_other_kind : {false, true}) {
    const Instance instance = faulty_lattice(with_other_kind);
    Options options = deterministic(with_other_kind ? 0.1 : 0.002);
    const Result cached = count(instance, options);
    EXPECT_GT(cached.effort.cache_hits, cached.effort.cache_misses);
    for (const std::size_t bytes : {std::size_t{0}, std::size_t{1} << 17U}) {
      options.cache_bytes = bytes;
      const Result other = count(instance, options);
      EXPECT_EQ(other.ln_probability.lower, cached.ln_probability.lower);
      EXPECT_EQ(other.ln_probability.upper, cached.ln_probability.upper);
      EXPECT_EQ(other.effort.terms, cached.effort.terms);
      EXPECT_TRUE(bytes == 0 ? other.effort.cache_hits == 0 : other.effort.cache_misses > cached.effort.cache_misses);
    }
  }
}

}  // namespace
}  // namespace lllcount::testing
