#include <gtest/gtest.h>

#include <array>
#include <lllcount/lllcount.hpp>

#include "methods/correlation_decay/certifier.hpp"
#include "support/analysed.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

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
    expect_certified(count(instance, deterministic(0.0001)),
                     banded_ln_probability(instance, static_cast<unsigned>(shape.window)),
                     static_cast<double>(naive_ln_probability(InstanceAccess::system(instance))));
  }
}

TEST(Deterministic, CountsColoringsAndMixedKinds) {
  const std::array shapes{
      Shape{.variables = 400, .constraints = 300, .min_width = 3, .max_width = 4, .window = 5, .colors = 4},
      Shape{.variables = 400, .constraints = 300, .min_width = 3, .window = 5, .colors = 4, .blemishes = 10},
      Shape{.variables = 400, .constraints = 300, .max_width = 2, .window = 3, .colors = 16}};
  for (const Shape& shape : shapes) {
    const Instance instance = random_instance(2, shape);
    expect_certified(count(instance, deterministic(0.0005)),
                     banded_ln_probability(instance, static_cast<unsigned>(shape.window)),
                     static_cast<double>(naive_ln_probability(InstanceAccess::system(instance))));
  }
}

TEST(Deterministic, EachComponentHasItsOwnPolicies) {
  const Grid grid{200, 4, 2, 2, 0.3};
  Instance instance = grid.instance();
  const Result alone = count(instance, deterministic(0.001));
  const Variable first = instance.add_variables(2);
  instance.sum_at_most(1, {first, first + 1});
  const Result beside = count(instance, deterministic(0.001));
  expect_certified(beside, grid.ln_probability() + std::log(0.75), grid.naive_ln_probability() + std::log(0.75));
  EXPECT_LT(beside.effort.terms, 2 * alone.effort.terms);

  // Windows that overlap in many variables, on the other hand, start with the policy that sums over them.
  const Variable window = instance.add_variables(9);
  for (Variable at = window; at < window + 4; ++at)
    instance.sum_at_most(4, {at, at + 1, at + 2, at + 3, at + 4, at + 5});
  const Analysed at(instance, {.rearrange = false});
  const Choice favourite = choices_for(at.problem, {0, at.problem.asserted, 0, {}}).front();
  EXPECT_EQ(policy_for(at.problem.components.front(), favourite), Policy::assign_in_turn);
  EXPECT_EQ(policy_for(at.problem.components.back(), favourite), Policy::two_tree);
}

// Runs a certifier on the whole of an instance that has no witness, from bounds that say nothing.
struct Unwitnessed {
  explicit Unwitnessed(Instance instance) : at(std::move(instance)) { EXPECT_FALSE(at.has_witness()); }

  Analysed at;
  ExpansionCache memory{at.problem, 1U << 20U, true, at.runtime};
  NegLog bounds = NegLog::unknown();
  Effort effort;
  Certifier certifier{at.problem, {0, at.problem.asserted, 0, {}}, memory, bounds, effort, at.runtime};
};

TEST(Certifier, ConvergesWithoutAWitness) {
  const std::array shapes{Shape{.variables = 1200, .constraints = 700, .min_width = 3, .max_width = 3, .window = 6},
                          Shape{.variables = 500, .constraints = 450, .max_width = 3, .window = 4, .colors = 4}};
  for (const Shape& shape : shapes) {
    Unwitnessed run(random_instance(3, shape));
    const Goal goal{.epsilon = 0.01, .others = {}};
    run.certifier.run(goal, kInfinity);
    ASSERT_TRUE(goal.is_met(run.bounds));
    const double truth = -banded_ln_probability(run.at.instance, static_cast<unsigned>(shape.window));
    const auto naive = static_cast<double>(-naive_ln_probability(InstanceAccess::system(run.at.instance)));
    EXPECT_LE(run.bounds.lower.value(), truth + 1e-10);
    EXPECT_GE(run.bounds.upper.value(), truth - 1e-10);
    EXPECT_TRUE(naive < run.bounds.lower.value() || naive > run.bounds.upper.value());
  }
}

TEST(Certifier, KeepsItsBudgetAndPromisesNoSolutionWhereThereIsNone) {
  // Twelve clauses to a variable leave no solution, and no expansion that converges.
  Unwitnessed dense(random_instance(1, {.variables = 16, .constraints = 200, .min_width = 3, .max_width = 3}));
  ASSERT_EQ(banded_ln_probability(dense.at.instance, 16), -kInfinity);
  EXPECT_LT(dense.certifier.run({}, 1e6), 1e7);
  EXPECT_GT(dense.certifier.cost({}), 1e6);
  EXPECT_LT(dense.effort.terms, 1'000'000U);
  EXPECT_TRUE(dense.bounds.upper.is_infinite());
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

// Two long lines look alike from within, but a crowded end gives the second larger LLL weights, and so other bounds.
TEST(Deterministic, CacheTellsComponentsApart) {
  Instance instance;
  for (const bool is_crowded : {false, true}) {
    const Variable first = instance.add_variables(400, 30);
    for (Variable at = first; at < first + 399; ++at) instance.not_all_equal({at, at + 1});
    for (Variable spoke = 0; is_crowded && spoke < 6; ++spoke)
      instance.not_all_equal({first + 399, instance.add_variables(1, 30)});
  }
  Analysed at(instance, {.rearrange = false});
  ExpansionCache cached(at.problem, 1U << 22U, true, at.runtime);
  ExpansionCache plain(at.problem, 0, true, at.runtime);
  MarginalBounder with_cache(at.problem, cached, at.runtime);
  MarginalBounder without(at.problem, plain, at.runtime);
  for (const ConstraintId root : {200U, 201U, 600U, 601U}) {
    const Question question{root, root, 1, ~std::uint64_t{0}};
    EXPECT_EQ(with_cache.bound(question, Policy::assign_at_once).ratio.lower,
              without.bound(question, Policy::assign_at_once).ratio.lower);
  }
  EXPECT_EQ(with_cache.cache_counts().hits, 2U);
}

TEST(Deterministic, CacheChangesNoBit) {
  for (const bool with_other_kind : {false, true}) {
    const Instance instance = faulty_lattice(with_other_kind);
    Options options = deterministic(with_other_kind ? 0.1 : 0.002);
    const Result cached = count(instance, options);
    EXPECT_GT(cached.effort.cache_hits, cached.effort.cache_misses);
    for (const std::size_t bytes : {std::size_t{0}, std::size_t{1} << 15U}) {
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
