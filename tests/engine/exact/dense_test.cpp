// Dense tables against the hashed ones and brute force, and the paths that suit grids.
#include <random>

#include "checks.hpp"

namespace lllcount::testing {
namespace {

struct Eliminated {
  ExactProbability probability;
  double steps;
};

// No path comes first.
Eliminated eliminated(const Instance& instance, std::size_t least_dense_cells, unsigned threads = 1) {
  Runtime runtime({.threads = threads}, nullptr, {.quick_path_rows = 1, .least_dense_cells = least_dense_cells});
  ExactCounter counter(runtime);
  const ExactProbability probability =
      counter.probability(system_of(instance), {}, all_of(instance), kNoBudget).value();
  return {probability, counter.steps()};
}

// Each pair across two sides may not both be 1 while a variable of its own is. So no table has a zero.
Instance two_sides(Variable side, double least_weight) {
  std::mt19937_64 random(side);
  Instance instance;
  instance.add_variables(std::size_t{side} * (side + 2));
  for (Variable variable = 0; variable < instance.variable_count(); ++variable) {
    const double weight = 0.1 + static_cast<double>(random() % 1000) / 500;
    instance.set_weights(variable, {variable % 5 == 0 ? least_weight : 1, weight});
  }
  for (Variable pair = 0; pair < side * side; ++pair)
    instance.forbid({{pair / side, 1}, {side + pair % side, 1}, {2 * side + pair, 1}});
  return instance;
}

// Given one side, the variables of the other are independent.
ExtendedFloat two_sides_truth(const Variables& variables, Variable side) {
  ExtendedFloat total;
  for (unsigned values = 0; values < 1U << side; ++values) {
    ExtendedFloat term = 1;
    for (Variable own = 0; own < side; ++own) {
      ExtendedFloat one = variables.probability(side + own, 1);
      for (Variable other = 0; other < side; ++other) {
        if (((values >> other) & 1U) != 0) one *= variables.probability(2 * side + other * side + own, 0);
      }
      term *= (one + variables.probability(side + own, 0)) * variables.probability(own, (values >> own) & 1U);
    }
    total += term;
  }
  return total;
}

TEST(Dense, AgreesWithBruteForce) {
  int changed = 0;
  for (std::uint64_t seed = 1; seed <= 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = random_instance(seed, {.variables = 9,
                                               .constraints = 10 + seed % 20,
                                               .max_width = 3,
                                               .max_domain = seed % 4 == 0 ? 3U : 2U,
                                               .weighted = true,
                                               .all_kinds = seed % 3 == 0});
    // With a likely failure, small tables do not keep the rows that fail.
    const Variable unlikely = instance.add_variables(1);
    instance.set_weights(unlikely, {0.3, 0.7});
    instance.forbid({{unlikely, 1}});
    const Eliminated dense = eliminated(instance, 1);
    expect_within_rounding(dense.probability, brute_force(system_of(instance)));
    changed += dense.steps != eliminated(instance, 1U << 30U).steps ? 1 : 0;
  }
  EXPECT_GT(changed, 15);
}

TEST(Dense, IsCheaperThanHashingAndKeepsItsBitsOnThreads) {
  const Instance instance = two_sides(15, 1);
  const Eliminated dense = eliminated(instance, 1024);
  const Eliminated hashed = eliminated(instance, 1U << 30U);
  for (const Eliminated& each : {dense, hashed}) {
    EXPECT_NEAR((each.probability.happens / two_sides_truth(system_of(instance).variables, 15)).value(), 1, 1e-10);
  }
  EXPECT_LT(2 * dense.steps, hashed.steps);
  EXPECT_EQ(dense.probability.happens, eliminated(instance, 1024, 3).probability.happens);
}

TEST(Dense, LeavesWeightsThatAreFarApartToTheHashedTables) {
  for (const double least : {1e-30, 1e-100, 1e-250}) {
    const Instance instance = two_sides(9, least);
    const ExtendedFloat truth = two_sides_truth(system_of(instance).variables, 9);
    EXPECT_NEAR((eliminated(instance, 1).probability.happens / truth).value(), 1, 1e-11) << least;
  }
}

TEST(Paths, TakeAShuffledGridByRows) {
  constexpr Variable kSide = 17;
  const auto name = [](Variable cell) { return cell * 101 % (kSide * kSide); };
  Instance instance;
  instance.add_variables(std::size_t{kSide} * kSide);
  for (Variable step = 0; step < kSide * kSide; ++step) {
    const Variable cell = step * 55 % (kSide * kSide);
    if (cell % kSide > 0) instance.forbid({{name(cell), 1}, {name(cell - 1), 1}});
    if (cell >= kSide) instance.forbid({{name(cell), 1}, {name(cell - kSide), 1}});
  }
  Runtime runtime({.threads = 1});
  ExactCounter counter(runtime);
  // By diagonals it takes 2^17 rows for most cells, and by rows 5,000.
  const auto found = counter.count(system_of(instance), all_of(instance), 2.5e7);
  ASSERT_TRUE(found);
  EXPECT_NEAR(std::log(found->solutions.get_d()), 0.40749510126 * kSide * kSide + 0.0670768 * 2 * kSide, 0.5);
}

}  // namespace
}  // namespace lllcount::testing
