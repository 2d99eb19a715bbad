#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <lllcount/lllcount.hpp>

#include "support/brute_force.hpp"

namespace lllcount::testing {
namespace {

// It tells its arguments apart, and holds for the last value of a larger domain.
bool is_no_step_down(std::span<const Value> values) { return values[0] != values[1] + 1; }
bool is_no_step_up(std::span<const Value> values) noexcept { return values[0] + 1 != values[1]; }

// The calls that an exact count makes. Its answer must be that of brute force.
std::uint64_t calls_of_a_true_count(const Instance& instance, const std::vector<Setting>& assumptions = {}) {
  Options options;
  options.method = Method::exact;
  options.assumptions = assumptions;
  const Result result = count(instance, options);
  Instance restricted = instance;
  for (const auto [variable, assumed] : assumptions) {
    for (Value value = 0; value < instance.domain_size(variable); ++value) {
      if (value != assumed) restricted.forbid({{variable, value}});
    }
  }
  const Truth truth = brute_force(InstanceAccess::system(restricted));
  EXPECT_NEAR(result.log10_count.estimate, static_cast<double>(std::log10(truth.holds * truth.total_weight)), 1e-10);
  return result.effort.oracle_calls;
}

Instance path_of_oracles(const Oracle& holds) {
  Instance instance;
  instance.add_variables(7, 3);
  for (Variable first = 0; first < 6; ++first) instance.add_oracle({first, first + 1}, holds);
  return instance;
}

TEST(SharedOracles, PlainFunctionsAreTabulatedOnceEach) {
  Instance instance = path_of_oracles(is_no_step_down);
  EXPECT_EQ(calls_of_a_true_count(instance), 9U);
  instance.add_oracle({0, 3}, is_no_step_up);
  instance.add_oracle({5, 2}, is_no_step_up);
  EXPECT_EQ(calls_of_a_true_count(instance), 18U);
}

TEST(SharedOracles, ALambdaIsOneFunctionOnlyIfItIsShared) {
  std::atomic<int> calls = 0;
  const auto avoiding = [&](Value sum) {
    return [&calls, sum](std::span<const Value> values) { return ++calls, values[0] + values[1] != sum; };
  };
  EXPECT_EQ(calls_of_a_true_count(path_of_oracles(avoiding(1))), 6U * 9);
  const Oracle shared = shared_oracle(avoiding(1));
  Instance instance = path_of_oracles(shared);
  instance.add_oracle({0, 6}, shared_oracle(shared));
  instance.add_oracle({1, 5}, shared_oracle(avoiding(2)));
  EXPECT_EQ(calls_of_a_true_count(instance), 18U);
  calls = 0;
  EXPECT_EQ(count(instance).status, Status::ok);
  EXPECT_EQ(calls, 18);
  EXPECT_THROW(instance.add_oracle({0}, shared_oracle(nullptr)), InvalidArgument);
}

TEST(SharedOracles, EachListOfDomainSizesHasItsOwnTable) {
  Instance instance;
  instance.add_variables(3, 2);
  instance.add_variables(3, 4);
  for (const std::vector<Variable>& scope : {std::vector<Variable>{0, 3}, {1, 4}, {3, 1}, {5, 2}, {4, 5}, {4, 5, 0}}) {
    instance.add_oracle(scope, is_no_step_down);
  }
  EXPECT_EQ(calls_of_a_true_count(instance), 8U + 8 + 16 + 32);
}

TEST(SharedOracles, WeightsAndAssumptionsOfOneScopeLeaveTheOthersAlone) {
  Instance instance = path_of_oracles(is_no_step_down);
  instance.set_weights(0, {0.5, 0, 2});
  instance.set_weights(4, {3, 1, 0});
  instance.add_oracle({6, 2}, is_no_step_down, 0.5);
  EXPECT_EQ(calls_of_a_true_count(instance), 9U);
  EXPECT_EQ(calls_of_a_true_count(instance, {{1, 2}, {6, 1}}), 9U);
  EXPECT_THROW(instance.add_oracle({1, 1}, is_no_step_down), InvalidArgument);
}

TEST(SharedOracles, AStatedBoundSparesItsOwnConstraintTheTable) {
  Instance instance;
  instance.add_variables(4, 300);
  instance.add_oracle({0, 1}, is_no_step_down);
  instance.add_oracle({2, 3}, is_no_step_down, 0.01);
  const Result result = count(instance);
  EXPECT_TRUE(result.rests_on_stated_bounds);
  EXPECT_NEAR(result.ln_probability.estimate, 2 * std::log1p(-299.0 / 90'000), 0.1);
}

}  // namespace
}  // namespace lllcount::testing
