// Assumptions, in the cases that the differential test does not reach.

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <cmath>
#include <lllcount/lllcount.hpp>
#include <thread>

namespace lllcount::testing {
namespace {

Options assuming(std::vector<Setting> assumptions, Method method = Method::automatic) {
  return {.method = method, .assumptions = std::move(assumptions)};
}

// No two neighbours are both true.
Instance path(int size) {
  Instance instance;
  instance.add_variables(static_cast<std::size_t>(size));
  for (int variable = 1; variable < size; ++variable) instance.add_clause({-variable, -variable - 1});
  return instance;
}

mpz_class fibonacci(unsigned index) {
  mpz_class number;
  mpz_fib_ui(number.get_mpz_t(), index);
  return number;
}

TEST(Assumptions, ThreadsShareOneInstance) {
  constexpr unsigned kSize = 200;
  const Instance instance = path(kSize);
  std::vector<std::string> counts(kSize);
  {
    std::vector<std::jthread> threads;
    for (unsigned first = 0; first < 4; ++first) {
      threads.emplace_back([&, first] {
        for (Variable variable = first; variable < kSize; variable += 4) {
          counts[variable] = count(instance, assuming({{variable, 1}}, Method::exact)).exact_count.value_or("none");
        }
      });
    }
  }
  for (unsigned variable = 0; variable < kSize; ++variable) {
    EXPECT_EQ(counts[variable], mpz_class(fibonacci(variable + 1) * fibonacci(kSize - variable)).get_str());
  }
  EXPECT_EQ(count(instance, {.method = Method::exact}).exact_count, fibonacci(kSize + 2).get_str());
}

TEST(Assumptions, AMultiplierStaysAFactor) {
  const Instance instance = read_text("p cnf 3 2\nc MUST MULTIPLY BY 7\n1 2 0\n2 3 0\n");
  EXPECT_EQ(count(instance).exact_count, "35");
  EXPECT_EQ(count(instance, assuming({{0, 0}})).exact_count, "14");
}

TEST(Assumptions, ATopEventsProbabilityIsOneGivenThem) {
  Circuit tree;
  const auto pump = tree.add_event(0.01);
  const auto spare = tree.add_event(0.02);
  const auto never = tree.add_event(0);
  const Instance instance = tree.instance(tree.any_of({tree.all_of({pump, spare}), tree.all_of({spare, never})}));
  for (const Method method : {Method::automatic, Method::plain}) {
    const Result result = count(instance, assuming({{0, 1}}, method));
    EXPECT_NEAR(result.failure_probability.estimate, 0.02, 0.002);
    EXPECT_NEAR(std::pow(10, result.log10_count.estimate), 0.0002, 0.00002);
  }
  const Result impossible = count(instance, assuming({{2, 1}}));
  EXPECT_NEAR(impossible.failure_probability.estimate, 0.02, 1e-12);
  EXPECT_EQ(impossible.count_is_positive, false);
  const Result contradictory = count(instance, assuming({{0, 1}, {0, 0}}));
  EXPECT_EQ(contradictory.failure_probability.upper, 0);
  EXPECT_EQ(contradictory.count_is_positive, false);
}

// Given its first ten variables, the oracle fails 1,024 times as often as its stated bound allows.
TEST(Assumptions, AStatedBoundIsRaised) {
  Instance instance;
  instance.add_variables(17);
  std::vector<Variable> scope;
  std::vector<Setting> first_ten;
  for (Variable variable = 0; variable < 17; ++variable) scope.push_back(variable);
  for (Variable variable = 0; variable < 10; ++variable) first_ten.push_back({variable, 1});
  instance.add_oracle(
      scope, [](std::span<const Value> values) { return std::ranges::count(values, 0) > 0; }, 0x1p-17);
  const Result result = count(instance, assuming(first_ten));
  EXPECT_LE(result.failure_probability.lower, 0x1p-7);
  EXPECT_GE(result.failure_probability.upper, 0x1p-7);
  EXPECT_LT(result.failure_probability.upper, 0.2);
}

TEST(Assumptions, InspectionSeesWhatTheyLeave) {
  const Instance instance = path(9);
  EXPECT_EQ(inspect(instance, {}).figures.components, 1U);
  EXPECT_EQ(inspect(instance, {}, {{4, 0}}).figures.components, 2U);
}

TEST(Assumptions, ABadOneNamesItsCause) {
  const Instance instance = path(3);
  const auto complaint = [&](Setting setting) -> std::string {
    try {
      std::ignore = count(instance, assuming({setting}));
    } catch (const InvalidArgument& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_NE(complaint({3, 0}).find("assumption, variable 3 does not exist"), std::string::npos);
  EXPECT_NE(complaint({1, 65537}).find("value 65537 is outside the domain"), std::string::npos);
  EXPECT_THROW(std::ignore = marginal(instance, 0, assuming({{3, 0}})), InvalidArgument);
  EXPECT_THROW(std::ignore = marginals(instance, assuming({{3, 0}})), InvalidArgument);
  EXPECT_THROW(std::ignore = inspect(instance, {}, {{0, 2}}), InvalidArgument);
}

}  // namespace
}  // namespace lllcount::testing
