#include "methods/strips/frontier.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

std::optional<ExactProbability> probability_of_all(const Instance& instance, double steps_each = 1e6) {
  Runtime runtime;
  std::vector<ConstraintId> ids(instance.constraint_count());
  std::iota(ids.begin(), ids.end(), 0);
  return strips::count_by_frontier(Indexed::borrowing(InstanceAccess::system(instance), runtime), ids, steps_each)
      .probability;
}

TEST(Frontier, CountsAnyOfTheNogoodsAsBruteForceDoes) {
  Runtime runtime;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const Instance instance = random_instance(
        seed, {.variables = 8, .constraints = 9, .max_domain = 2 + seed % 2, .weighted = true, .window = seed % 3 * 4});
    const System& system = InstanceAccess::system(instance);
    std::vector<ConstraintId> ids;
    std::ranges::copy_if(id_range(0, system.size()), std::back_inserter(ids),
                         [&](ConstraintId id) { return (id + seed) % 4 != 0; });
    const Truth truth = brute_event(system, {}, ids);
    const auto probability = strips::count_by_frontier(Indexed::borrowing(system, runtime), ids, 1e6).probability;
    ASSERT_TRUE(probability) << seed;
    const auto [happens, fails, roundoffs] = probability.value_or(ExactProbability());
    EXPECT_LE(std::abs(happens.value() - truth.holds), truth.holds * roundoffs * kRoundoff) << seed;
    EXPECT_LE(std::abs(fails.value() - truth.fails), truth.fails * roundoffs * kRoundoff) << seed;
  }
}

// The grid uses every bit many times over, and its probability is far below the least double.
TEST(Frontier, GoesOnAlongAGrid) {
  const Grid grid{1000, 4, 2, 2, 0.9};
  ASSERT_LT(grid.ln_probability(), -1000);
  const std::optional<ExactProbability> probability = probability_of_all(grid.instance());
  ASSERT_TRUE(probability);
  EXPECT_NEAR(probability.value_or(ExactProbability()).happens.ln(), grid.ln_probability(), 1e-8);
}

// Clauses that share their first variable are all open at once.
Instance star(int clauses) {
  Instance instance;
  instance.add_variables(static_cast<std::size_t>(clauses) + 1);
  for (int leaf = 2; leaf <= clauses + 1; ++leaf) instance.add_clause({1, leaf});
  return instance;
}

TEST(Frontier, RefusesWhatItCannotHold) {
  EXPECT_EQ(probability_of_all(star(63)).value_or(ExactProbability()).happens.value(), 0.5 + 0x1p-64);
  for (const int clauses : {64, 65, 200}) EXPECT_FALSE(probability_of_all(star(clauses))) << clauses;
  EXPECT_FALSE(probability_of_all(Grid{30, 1, 3, 1, 1e-110}.instance())) << "a state underflows";
  EXPECT_FALSE(probability_of_all(Grid{100, 5, 2, 2, 0.4}.instance(), 1)) << "past its steps";
  Instance other_kind = star(3);
  other_kind.not_all_equal({0, 1, 2});
  EXPECT_FALSE(probability_of_all(other_kind));
}

}  // namespace
}  // namespace lllcount::testing
