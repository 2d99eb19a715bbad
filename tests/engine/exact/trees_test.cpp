// Components that are large enough for trees, tasks and forecasts.
#include "checks.hpp"
#include "exact/eliminator.hpp"
#include "support/chains.hpp"

namespace lllcount::testing {
namespace {

Resources with_threads(unsigned threads) {
  Resources resources;
  resources.threads = threads;
  return resources;
}

// The independent sets of a complete binary tree.
Instance binary_tree(int depth) {
  Instance instance;
  const int nodes = (1 << depth) - 1;
  instance.add_variables(static_cast<std::size_t>(nodes));
  for (int node = 2; node <= nodes; ++node) instance.add_clause({-node, -(node / 2)});
  return instance;
}

TEST(ExactTrees, BinaryTreeMatchesItsRecurrence) {
  constexpr int kDepth = 14;
  mpz_class with_root = 1;
  mpz_class without_root = 1;
  for (int level = 1; level < kDepth; ++level) {
    const mpz_class either = with_root + without_root;
    with_root = without_root * without_root;
    without_root = either * either;
  }
  Runtime runtime;
  ExactCounter counter(runtime);
  const Instance instance = binary_tree(kDepth);
  EXPECT_EQ(counter.count(system_of(instance), all_of(instance), 1000 << kDepth).value().solutions,
            with_root + without_root);
  const auto steps = static_cast<double>(counter.steps());
  const ExactForecast forecast = counter.forecast(system_of(instance), all_of(instance), kNoBudget);
  EXPECT_EQ(forecast.width, 1U);
  EXPECT_LT(std::abs(std::log(forecast.steps / steps)), std::log(3));
}

// Two hubs, and many pairs of private variables that each hub forbids to be both 1, if it is 1 itself.
TEST(ExactTrees, TinyFailureKeepsItsPrecision) {
  constexpr int kPairs = 3000;
  constexpr double kRare = 1e-9;
  Instance instance;
  instance.add_variables(2 + 2 * kPairs);
  for (Variable variable = 0; variable < 2 + 2 * kPairs; ++variable) instance.set_weights(variable, {1 - kRare, kRare});
  for (int pair = 1; pair <= kPairs; ++pair) {
    for (const int hub : {1, 2}) instance.add_clause({-hub, -(2 * pair + 1), -(2 * pair + 2)});
  }
  Runtime runtime;
  ExactCounter counter(runtime);
  const ExactProbability probability =
      counter.probability(system_of(instance), {}, all_of(instance), 1000 * kPairs).value();
  const long double rare = system_of(instance).variables.probability(0, 1);
  const long double fails = -std::expm1(2 * std::log1p(-rare)) * -std::expm1(kPairs * std::log1p(-rare * rare));
  EXPECT_LE(std::abs(probability.fails.value() - fails), probability.roundoffs * kRoundoff * fails);
  EXPECT_LT(probability.roundoffs, 1e6);
}

// No cell of a square has the value 1 together with the one to its right or the one below.
Instance hard_squares(int side) {
  Instance instance;
  const int cells = side * side;
  instance.add_variables(static_cast<std::size_t>(cells));
  for (int cell = 1; cell <= cells; ++cell) {
    if (cell % side != 0) instance.add_clause({-cell, -(cell + 1)});
    if (cell + side <= cells) instance.add_clause({-cell, -(cell + side)});
  }
  return instance;
}

mpz_class hard_squares_by_rows(int side) {
  std::vector<unsigned> rows;
  for (unsigned row = 0; row < 1U << side; ++row) {
    if ((row & row << 1U) == 0) rows.push_back(row);
  }
  std::vector<mpz_class> ways(rows.size(), 1);
  for (int done = 1; done < side; ++done) {
    std::vector<mpz_class> next(rows.size());
    for (std::size_t a = 0; a < rows.size(); ++a) {
      for (std::size_t b = 0; b < rows.size(); ++b) {
        if ((rows[a] & rows[b]) == 0) next[b] += ways[a];
      }
    }
    ways = std::move(next);
  }
  return std::accumulate(ways.begin(), ways.end(), mpz_class());
}

// Follows the first tree found, whose steps are large enough to be cut into parts, and whose subtrees are tasks.
template <class Semiring>
auto along_tree(const Instance& instance, unsigned threads, std::size_t most_rows = 1 << 24) {
  Runtime runtime(with_threads(threads));
  exact::Meter meter(runtime, &runtime);
  meter.start(kNoBudget);
  exact::ResidualFormula formula(meter);
  exact::Eliminator<Semiring> eliminator(formula, meter);
  exact::Decomposition tree(eliminator.load(formula.load(system_of(instance), {}, all_of(instance))),
                            exact::Numbers::floats);
  tree.improve(0, eliminator.outline(), meter);
  EXPECT_TRUE(eliminator.plan_tree(tree.order()));
  auto outcome = eliminator.run(most_rows, std::size_t{1} << 30U, false);
  return std::pair(std::move(outcome), meter.steps());
}

TEST(ExactTrees, LargeTablesMatchATransferMatrixOnAnyThreads) {
  const Instance instance = hard_squares(15);
  const auto [alone, steps] = along_tree<exact::Counts>(instance, 1);
  const auto [together, same_steps] = along_tree<exact::Counts>(instance, 2);
  EXPECT_EQ(alone.value().happens, hard_squares_by_rows(15));
  EXPECT_EQ(together.value().happens, alone->happens);
  EXPECT_EQ(steps, same_steps);

  const auto refused = along_tree<exact::Counts>(instance, 1, 5000);
  EXPECT_FALSE(refused.first);
  EXPECT_EQ(along_tree<exact::Counts>(instance, 2, 5000).second, refused.second);
}

// Each half of a ring is a table over both of its ends, and joining the two takes many pairs for each row.
TEST(ExactTrees, LongGroupsOfRowsMatchATransferMatrix) {
  constexpr Variable kLinks = 12;
  constexpr Value kValues = 100;
  Instance ring;
  ring.add_variables(kLinks, kValues);
  for (Variable link = 0; link < kLinks; ++link) ring.sum_at_most(170, {link, (link + 1) % kLinks});
  mpz_class trace;
  for (Value start = 0; start < kValues; ++start) {
    std::vector<mpz_class> ways(kValues);
    ways[start] = 1;
    for (Variable link = 0; link < kLinks; ++link) {
      std::partial_sum(ways.begin(), ways.end(), ways.begin());
      const std::vector<mpz_class> up_to = ways;
      for (Value value = 0; value < kValues; ++value) ways[value] = up_to[std::min(170 - value, kValues - 1)];
    }
    trace += ways[start];
  }
  EXPECT_EQ(along_tree<exact::Counts>(ring, 2).first.value().happens, trace);
  const exact::Rounded probability = along_tree<exact::Probabilities>(ring, 2).first.value().happens;
  EXPECT_NEAR(probability.value.value() * 1e24 / trace.get_d(), 1, (probability.roundoffs + 5) * kRoundoff);
}

TEST(ExactTrees, WeightedGridsMatchATransferMatrixOnAnyThreads) {
  for (const double fail : {0.6, 1e-4}) {  // The second needs the rows that fail.
    const Grid grid{24, 7, 2, 2, fail};
    const auto alone = along_tree<exact::Probabilities>(grid.instance(), 1).first.value();
    const auto together = along_tree<exact::Probabilities>(grid.instance(), 2).first.value();
    EXPECT_TRUE(alone.happens.value == together.happens.value && alone.fails.value == together.fails.value);
    EXPECT_EQ(alone.happens.roundoffs, together.happens.roundoffs);
    EXPECT_NEAR(alone.happens.value.ln(), grid.ln_probability(), 1e-10);
    if (fail < 0.5) {  // Overlaps take a share of about 2e-8 off the sum of the blocks' probabilities.
      const double share = 1 - alone.fails.value.value() / (23 * 6 * std::pow(fail, 4));
      EXPECT_NEAR(share, (22 * 6 + 23 * 5) * fail * fail / (23 * 6), 1e-11);
    }
  }
}

TEST(ExactTrees, LongChainIsCountedFromBothEndsAndReportsProgress) {
  std::vector<double> fractions;
  Resources resources = with_threads(2);
  resources.on_progress = [&](const Progress& progress) { fractions.push_back(progress.fraction); };
  Runtime runtime(resources);
  ExactCounter counter(runtime);
  const Instance instance = runs(20'000, 12);
  EXPECT_EQ(counter.count(system_of(instance), all_of(instance), kNoBudget).value().solutions,
            strings_without_run(20'000, 12));
  ASSERT_FALSE(fractions.empty());
  EXPECT_TRUE(std::ranges::all_of(fractions, [](double fraction) { return fraction > 0 && fraction <= 1; }));

  const double steps = counter.steps();
  ExactCounter serial(std::as_const(runtime));
  EXPECT_TRUE(serial.count(system_of(instance), all_of(instance), steps));
  EXPECT_EQ(serial.steps(), steps);
  EXPECT_FALSE(counter.count(system_of(instance), all_of(instance), steps - 1));
  const ExactForecast forecast = counter.forecast(system_of(instance), all_of(instance), kNoBudget);
  EXPECT_EQ(forecast.width, 11U);
  EXPECT_LT(std::abs(std::log(forecast.steps / static_cast<double>(steps))), std::log(3));
}

TEST(ExactTrees, ForecastGivesUpEarlyOnWideInstancesAndSmallBudgets) {
  Runtime runtime;
  ExactCounter counter(runtime);
  const Instance wide = random_instance(1, {.variables = 4000, .constraints = 9000, .min_width = 6, .max_width = 6});
  const ExactForecast forecast = counter.forecast(system_of(wide), all_of(wide), kNoBudget);
  EXPECT_FALSE(forecast.width);
  EXPECT_EQ(forecast.steps, kInfinity);
  EXPECT_LT(counter.steps(), 15 * system_of(wide).literals.size());

  const Instance narrow = binary_tree(10);
  EXPECT_FALSE(counter.forecast(system_of(narrow), all_of(narrow), 1000).width);
  EXPECT_LE(counter.steps(), 1001U);
}

}  // namespace
}  // namespace lllcount::testing
