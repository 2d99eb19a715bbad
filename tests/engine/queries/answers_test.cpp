// The public functions give right answers.

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <lllcount/lllcount.hpp>
#include <numeric>

#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

Options with(Method method, double epsilon) {
  Options options;
  options.method = method;
  options.epsilon = epsilon;
  options.delta = 1e-3;
  return options;
}

bool holds(const Estimate& bounds, long double truth) {
  const long double slack = std::isinf(truth) ? 0 : std::abs(truth) * 1e-15L + 1e-17L;
  return bounds.lower <= truth + slack && truth - slack <= bounds.upper && bounds.lower <= bounds.estimate &&
         bounds.estimate <= bounds.upper;
}

Shape varied_shape(std::uint64_t seed) {
  return {.variables = 7,
          .constraints = 5,
          .min_width = 1 + seed % 3,
          .max_domain = 2 + seed % 2,
          .weighted = seed % 5 != 0,
          .skew = seed % 7 < 4 ? 0.08 : 0,
          .all_kinds = seed % 4 < 2,
          .oracles = seed % 8 == 0};
}

class EveryMethod : public ::testing::TestWithParam<Method> {
 protected:
  static Options options_for(std::uint64_t seed) {
    const bool is_published = GetParam() == Method::paper_randomized || GetParam() == Method::paper_deterministic;
    Options options = with(GetParam(), GetParam() == Method::randomized ? 0.05 : 0.01);
    options.seed = seed;
    options.quantity = seed % 2 == 0 || is_published ? Quantity::solutions : Quantity::failure;
    if (GetParam() == Method::paper_randomized) options.epsilon = options.delta = 0.1;
    return options;
  }
};

TEST_P(EveryMethod, CountsAsBruteForceDoes) {
  int answered = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Instance instance = random_instance(seed, varied_shape(seed));
    instance.set_counts_failures(seed % 3 == 0);
    const Truth truth = brute_force(InstanceAccess::system(instance));
    const Options options = options_for(seed);
    const Result result = count(instance, options);
    ASSERT_TRUE(holds(result.failure_probability, truth.fails)) << seed;
    ASSERT_TRUE(holds(result.ln_probability, truth.fails < 0.5 ? std::log1p(-truth.fails) : std::log(truth.holds)))
        << seed;
    const long double weight = (instance.counts_failures() ? truth.fails : truth.holds) * truth.total_weight;
    ASSERT_TRUE(holds(result.log10_count, std::log10(weight))) << seed;
    ASSERT_EQ(result.count_is_positive.value_or(weight > 0), weight > 0) << seed;
    if (result.exact_count) {
      ASSERT_EQ(*result.exact_count, std::to_string(std::llround(weight))) << seed;
    }
    ASSERT_EQ(result.reason.empty(), result.status == Status::ok) << seed;
    if (result.status != Status::ok) continue;
    ++answered;
    const bool of_failure = options.quantity == Quantity::failure;
    const long double value =
        of_failure ? result.failure_probability.estimate : std::exp(result.ln_probability.estimate);
    const long double wanted = of_failure ? truth.fails : truth.holds;
    ASSERT_LE(std::abs(value - wanted), options.epsilon * wanted) << seed;
  }
  EXPECT_GE(answered, GetParam() == Method::automatic || GetParam() == Method::exact ? 300 : 40);
}

TEST_P(EveryMethod, FindsMarginalsAsBruteForceDoes) {
  int answered = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const Instance instance = random_instance(seed, varied_shape(seed));
    const auto root = static_cast<ConstraintId>(seed % 5);
    const long double truth = brute_marginal(InstanceAccess::system(instance), root, 5);
    Options options = options_for(seed);
    options.paper_samples = 20'000;
    // Sampling cannot get a relative error for a marginal of zero.
    if (std::isnan(truth) || (truth == 0 && GetParam() == Method::randomized)) continue;
    const Marginal result = marginal(instance, root, options);
    ASSERT_TRUE(holds(result.probability, truth)) << seed;
    answered += result.status == Status::ok ? 1 : 0;
    if (result.status == Status::ok) {
      ASSERT_LE(std::abs(result.probability.estimate - truth), options.epsilon * truth) << seed;
    }
  }
  EXPECT_GT(answered, GetParam() == Method::paper_randomized ? 0 : 20);
}

INSTANTIATE_TEST_SUITE_P(Pipeline, EveryMethod,
                         ::testing::Values(Method::automatic, Method::exact, Method::deterministic, Method::randomized,
                                           Method::paper_randomized, Method::paper_deterministic));

TEST(Marginals, AreEachGivenAllTheOthers) {
  Instance instance = Grid{14, 1, 3, 1, 0.15}.instance();
  instance.add_clause({1, -1});
  for (const Method method : {Method::automatic, Method::deterministic, Method::randomized}) {
    const std::vector<Marginal> results = marginals(instance, with(method, 0.05));
    ASSERT_EQ(results.size(), 13U);
    for (ConstraintId id = 0; id < results.size(); ++id) {
      EXPECT_EQ(results[id].status, Status::ok);
      EXPECT_TRUE(holds(results[id].probability, brute_marginal(InstanceAccess::system(instance), id, 13)));
      EXPECT_LT(results[id].probability.upper, std::pow(0.15, 3));
    }
  }
}

TEST(Marginal, IsUndefinedIfTheOthersCannotHold) {
  Instance instance;
  instance.add_variables(3);
  for (const std::vector<int>& clause : {std::vector{1, 2}, {1, -2}, {-1, 2}, {-1, -2}, {2, 3}})
    instance.add_clause(clause);
  EXPECT_EQ(marginal(instance, 4).status, Status::unknown);
  EXPECT_EQ(marginal(instance, 0).probability.estimate, 1);
  EXPECT_THROW((void)marginal(instance, 5), InvalidArgument);
}

TEST(Marginal, IsCertifiedForAConstraintLikelierThanNot) {
  Instance instance;
  instance.add_variables(4);
  for (const std::vector<int>& clause : {std::vector{1}, {-1, 2}, {-1, 3}, {-1, 4}}) instance.add_clause(clause);
  const Marginal result = marginal(instance, 0, with(Method::deterministic, 0.01));
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_TRUE(holds(result.probability, 8.0L / 9));
}

// Two terms of 2,000 literals that differ in one: 3 of the 2^2001 assignments satisfy the DNF, not 4.
TEST(Extremes, ProbabilitiesBelowTheRangeOfADouble) {
  Instance instance;
  instance.add_variables(2001);
  instance.set_counts_failures(true);
  std::vector<int> term(2000);
  for (const int first : {1, 2}) {
    std::iota(term.begin(), term.end(), first);
    instance.add_clause(term);
  }
  for (const Method method : {Method::automatic, Method::exact, Method::deterministic, Method::randomized}) {
    const Result result = count(instance, with(method, 0.05));
    EXPECT_EQ(result.status, Status::ok) << result.reason;
    EXPECT_TRUE(holds(result.log10_count, std::log10(3.0L)));
    EXPECT_LT(result.log10_count.upper, std::log10(3.5));
    EXPECT_GT(result.failure_probability.upper, 0);
  }
}

TEST(Extremes, TinyAndZeroWeights) {
  Instance instance;
  instance.add_variables(2);
  instance.add_clause({1, 2});
  for (const Variable variable : {0U, 1U}) instance.set_weights(variable, {1, 1e-300});
  EXPECT_NEAR(count(instance).log10_count.estimate, std::log10(2e-300), 1e-9);
  for (const Variable variable : {0U, 1U}) instance.set_weights(variable, {1e-300, 1});
  EXPECT_NEAR(count(instance).log10_failure_probability.estimate, -600, 1e-9);
  instance.set_weights(0, {0, 0});
  EXPECT_EQ(count(instance).count_is_positive, false);
}

// Appends a grid's constraints over new variables.
void add_copy(Instance& instance, const Grid& grid) {
  const Instance part = grid.instance();
  const System& system = InstanceAccess::system(part);
  const Variable first = instance.add_variables(part.variable_count());
  for (Variable variable = first; variable < instance.variable_count(); ++variable) {
    instance.set_weights(variable, {1 - grid.fail, grid.fail});
  }
  for (ConstraintId id = 0; id < system.size(); ++id) {
    std::vector<Setting> settings;
    for (const Literal literal : system.scope(id)) settings.push_back({first + literal.variable, 1});
    instance.forbid(settings);
  }
}

// Adds `count` sliding windows of 24 new variables, none wholly failed, as callbacks too large to enumerate.
double add_large_oracles(Instance& instance, int count) {
  const Grid grid{23 + count, 1, 24, 1, 0.8};
  const Variable first = instance.add_variables(static_cast<std::size_t>(grid.rows));
  for (Variable variable = first; variable < instance.variable_count(); ++variable)
    instance.set_weights(variable, {0.2, 0.8});
  std::vector<Variable> scope(24);
  for (Variable start = first; start + 24 <= instance.variable_count(); ++start) {
    std::iota(scope.begin(), scope.end(), start);
    instance.add_oracle(
        scope, [](std::span<const Value> values) { return std::ranges::count(values, 0U) > 0; }, 0.005);
  }
  return grid.ln_probability();
}

TEST(Automatic, SharesOneBudgetAmongExactCertifiedAndSampledComponents) {
  Instance instance;
  double truth = 0;
  for (const Grid grid : {Grid{5, 1, 2, 1, 0.7}, Grid{300, 4, 2, 2, 0.35}}) {
    add_copy(instance, grid);
    truth += grid.ln_probability();
  }
  Options options = with(Method::automatic, 0.02);
  options.delta = 0.1;
  const Result certified = count(instance, options);
  EXPECT_EQ(certified.status, Status::ok);
  EXPECT_NE(certified.guarantee, Guarantee::probabilistic);
  EXPECT_TRUE(holds(certified.ln_probability, truth));

  truth += add_large_oracles(instance, 8);
  const Result sampled = count(instance, options);
  EXPECT_EQ(sampled.status, Status::ok) << sampled.reason;
  EXPECT_EQ(sampled.guarantee, Guarantee::probabilistic);
  EXPECT_TRUE(sampled.rests_on_stated_bounds);
  EXPECT_TRUE(holds(sampled.ln_probability, truth));
  EXPECT_LE(sampled.ln_probability.upper - sampled.ln_probability.lower, 2 * std::atanh(0.02));
}

TEST(Oracles, LargeOnesAreSampledUnconditionedAndRefusedElsewhere) {
  Instance instance;
  const double truth = add_large_oracles(instance, 8);
  Options options = with(Method::randomized, 0.005);
  options.delta = 0.1;
  const Result result = count(instance, options);
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_TRUE(holds(result.ln_probability, truth));
  EXPECT_GT(result.ln_probability.lower, 8 * std::log1p(-std::pow(0.8, 24)));
  EXPECT_GE(result.effort.oracle_calls, result.effort.samples);
  for (const Method method : {Method::exact, Method::deterministic, Method::paper_deterministic}) {
    EXPECT_EQ(count(instance, with(method, 0.1)).status, Status::unknown);
  }
}

// Units make the oracle's violation certain but for one variable, far above the bound stated for it.
TEST(Oracles, StatedBoundsFollowUnitPropagation) {
  Instance instance;
  instance.add_variables(20);
  std::vector<Variable> scope(20);
  std::iota(scope.begin(), scope.end(), 0);
  instance.add_oracle(
      scope, [](std::span<const Value> values) { return std::ranges::count(values, 0U) > 0; }, 0x1p-20);
  for (int unit = 1; unit < 20; ++unit) instance.add_clause({unit});
  EXPECT_TRUE(holds(count(instance).log10_count, 0));
  EXPECT_TRUE(holds(marginal(instance, 0).probability, 0.5));
}

TEST(Oracles, AgreeWithTheKindThatTheyImitate) {
  Instance built_in;
  built_in.add_variables(60, 4);
  Instance imitation = built_in;
  for (Variable first = 0; first + 5 <= 60; ++first) {
    const std::vector<Variable> scope{first, first + 1, first + 2, first + 3, first + 4};
    built_in.not_all_equal(scope);
    imitation.add_oracle(scope,
                         [](std::span<const Value> values) { return std::ranges::count(values, values[0]) < 5; });
  }
  const Result truth = count(built_in, with(Method::exact, 0.1));
  EXPECT_EQ(count(imitation, with(Method::exact, 0.1)).exact_count, truth.exact_count);
  for (const Method method : {Method::deterministic, Method::randomized}) {
    const Result result = count(imitation, with(method, 0.02));
    EXPECT_EQ(result.status, Status::ok) << result.reason;
    EXPECT_TRUE(holds(result.ln_probability, truth.ln_probability.estimate));
    EXPECT_GT(result.ln_probability.lower, 56 * std::log1p(-1.0 / 256));
    EXPECT_EQ(result.effort.oracle_calls, 56U * 1024);
    EXPECT_FALSE(result.rests_on_stated_bounds);
  }
}

}  // namespace
}  // namespace lllcount::testing
