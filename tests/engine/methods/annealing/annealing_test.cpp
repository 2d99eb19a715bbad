// The weights have the means that the bounds rest on, however badly the sweeps mix.

#include <gtest/gtest.h>

#include <cmath>
#include <lllcount/lllcount.hpp>

#include "bitslice/annealing/runs.hpp"
#include "methods/annealing/direction.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/laid_out.hpp"

namespace lllcount::annealing {
namespace {

using namespace lllcount::testing;

// As fast as a schedule can be.
Schedule hasty() {
  ByStage even;
  even.fill(1);
  return {1, even, 1e-3};
}

struct Mean {
  double value = 0;
  double error = 0;
};

template <class Run>
Mean mean_weight(std::uint64_t batches, const Run& run) {
  std::vector<double> weights;
  for (std::uint64_t task = 0; task < batches; ++task) {
    const Batch batch = run(task);
    for (const double ln_weight : batch.ln_weights) {
      if (!std::isnan(ln_weight)) weights.push_back(std::exp(ln_weight));
    }
  }
  if (weights.size() < 100) return {};
  const Spread spread = spread_of(weights);
  const auto runs = static_cast<double>(weights.size());
  return {spread.mean, std::sqrt(spread.variance / runs)};
}

// The mean of temperature^violations, by trying every assignment.
double total_at(const System& system, double temperature) {
  std::vector<Value> values(system.variables.size());
  for (double total = 0;;) {
    double term = 1;
    for (const Variable variable : id_range(0, values.size()))
      term *= system.variables.probability(variable, values[variable]);
    for (const ConstraintId id : id_range(0, system.size()))
      term *= brute_violated(system[id], values) ? temperature : 1;
    total += term;
    Variable next = 0;
    for (; next < values.size() && ++values[next] == system.variables.domain_size(next); ++next) values[next] = 0;
    if (next == values.size()) return total;
  }
}

TEST(WayForward, IsUnbiasedForEveryKind) {
  int beyond_the_product = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const LaidOut laid(crowded_instance(seed));
    if (!laid.network) continue;
    const System& source = InstanceAccess::system(laid.instance);
    const double truth = laid.simplified_probability(brute_force(source).holds);
    const Terrain terrain(*laid.network);
    const Runs runs(terrain, laid.runtime);
    const Mean mean = mean_weight(16, [&](std::uint64_t task) { return runs.forward(hasty(), {seed, 0, task}); });
    ASSERT_NEAR(mean.value, truth, 4.5 * mean.error + 1e-12) << seed;
    const double product = laid.simplified_probability(std::exp(naive_ln_probability(source)));
    beyond_the_product += std::abs(product - truth) > 9 * mean.error ? 1 : 0;
  }
  EXPECT_GT(beyond_the_product, 25);
}

TEST(WayReverse, StaysBelowTheInverseAndOftenReachesIt) {
  std::array<int, 3> reached{};
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const LaidOut laid(crowded_instance(seed / 3));
    if (!laid.network) continue;
    const Start start = std::array{Start{0, 40}, Start{24, 30}, Start{24, 30, true, 4}}[seed % 3];
    const double total = total_at(laid.network->system(), floor_of(start.first_stage()));
    if (total == 0) continue;
    const Terrain terrain(*laid.network);
    const Runs runs(terrain, laid.runtime);
    const Mean mean = mean_weight(6, [&](std::uint64_t task) { return runs.reverse(hasty(), start, {seed, 0, task}); });
    ASSERT_LE(mean.value, 1 / total + 4.5 * mean.error) << seed;
    reached.at(seed % 3) += mean.value >= 0.97 / total ? 1 : 0;
  }
  for (const int count : reached) EXPECT_GE(count, 6);
}

// All variables are equal, and rarely 2. No sweep near temperature 0 leads from one solution to another, and a hasty
// run ends in the light one, all 0, far more often than its weight deserves.
Instance two_clusters(std::size_t size) {
  Instance instance;
  instance.add_variables(size, 3);
  for (Variable first = 0; first < size; ++first) {
    instance.set_weights(first, {1, 1.5, 0.01});
    for (Variable second = 0; second < first; ++second) {
      instance.forbid_tuples({first, second}, {{0, 1}, {0, 2}, {1, 0}, {1, 2}, {2, 0}, {2, 1}});
    }
  }
  return instance;
}

double ln_two_clusters(double size) {
  return std::log(1 + std::pow(1.5, size) + std::pow(0.01, size)) - size * std::log(2.51);
}

TEST(TwoClusters, RunsThatHaveNotCoalescedProveNothing) {
  const LaidOut laid(two_clusters(12));
  const Terrain terrain(*laid.network);
  const Runs runs(terrain, laid.runtime);
  std::vector<Batch> batches;
  for (std::uint64_t task = 0; task < 4; ++task) batches.push_back(runs.reverse(hasty(), {0, 10}, {1, 0, task}));
  Direction direction(0.01, 0.3);
  direction.add(batches, Summary(batches), 1);
  EXPECT_LE(direction.ln_bound(), -ln_two_clusters(12));
}

Options annealing(double epsilon, double delta, std::uint64_t seed = 1) {
  return {.epsilon = epsilon, .delta = delta, .seed = seed, .method = Method::annealing};
}

TEST(TwoClusters, BoundsHoldThroughTheWholeMethod) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Result result = count(two_clusters(6), annealing(0.2, 1e-3, seed));
    EXPECT_EQ(result.guarantee, Guarantee::probabilistic);
    EXPECT_LE(result.ln_probability.lower, ln_two_clusters(6));
    EXPECT_GE(result.ln_probability.upper, ln_two_clusters(6));
    EXPECT_NEAR(result.ln_probability.estimate, ln_two_clusters(6), 0.25);
  }
}

// The run stops as soon as its bounds are narrow enough, which a bound for a fixed size would not survive.
TEST(Annealing, MissesAtMostAsOftenAsDelta) {
  const Grid grid{12, 3, 2, 1, 0.5};
  const Instance instance = grid.instance();
  const double truth = grid.ln_probability();
  ASSERT_GT(std::abs(grid.naive_ln_probability() - truth), 1);
  int misses = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Result result = count(instance, annealing(0.05, 0.25, seed));
    ASSERT_EQ(result.status, Status::ok) << result.reason;
    misses += result.ln_probability.lower <= truth && truth <= result.ln_probability.upper ? 0 : 1;
  }
  EXPECT_LE(misses, 50);
}

// Nothing is ever certain at temperature 0, but the samples of a higher temperature are often solutions.
TEST(Annealing, ClosesColouringsByRejection) {
  constexpr Variable kRing = 7;
  Instance instance;
  instance.add_variables(kRing, 4);
  for (Variable at = 0; at < kRing; ++at) instance.not_all_equal({at, (at + 1) % kRing});
  const Result result = count(instance, annealing(0.05, 1e-3));
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_LE(result.log10_count.lower, std::log10(2184));  // 3^7 - 3
  EXPECT_GE(result.log10_count.upper, std::log10(2184));
}

// A ring of hubs, each with leaves that want it true or false.
TEST(Annealing, SumsOutTheFringe) {
  constexpr int kHubs = 4;
  Instance instance;
  instance.add_variables(4 * kHubs);
  for (int hub = 1; hub <= kHubs; ++hub) {
    instance.set_weights(static_cast<Variable>(hub - 1), {1, 0.5 * hub});
    instance.set_weights(static_cast<Variable>(kHubs + hub - 1), {1, 3});
    instance.add_clause({hub, hub % kHubs + 1});
    instance.add_clause({hub, kHubs + hub});
    instance.add_clause({hub % 2 == 0 ? hub : -hub, 2 * kHubs + hub, -3 * kHubs - hub});
  }
  LaidOut laid(instance);
  const bitslice::Network network(laid.problem, {0, laid.problem.asserted, 0, {}}, laid.runtime, true);
  const auto truth = static_cast<double>(std::log(brute_force(InstanceAccess::system(instance)).holds));
  EXPECT_EQ(network.size(), 4U);
  EXPECT_NEAR(std::log(total_at(network.system(), 0)) - network.fringe_neg_log(), truth, 1e-13);

  const Result result = count(instance, annealing(0.01, 1e-3));
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_LE(result.ln_probability.lower, truth);
  EXPECT_GE(result.ln_probability.upper, truth);
}

TEST(Schedule, RisesFromZeroToOneThroughEveryFloor) {
  ByStage shares;
  for (std::size_t stage = 0; stage < kStages; ++stage) shares[stage] = 1 + static_cast<double>(stage % 5);
  const Schedule schedule(5000, shares, 1e-9);
  EXPECT_NEAR(static_cast<double>(schedule.steps_from(0)), 5000, 500);
  EXPECT_LE(schedule.temperatures(0)[1], 1e-9);
  for (std::size_t stage = 0; stage < kStages; ++stage) {
    const std::span<const double> temperatures = schedule.temperatures(stage);
    EXPECT_EQ(temperatures.front(), floor_of(stage));
    EXPECT_EQ(temperatures.back(), floor_of(stage + 1));
    EXPECT_EQ(std::ranges::adjacent_find(temperatures, std::greater_equal()), temperatures.end());
  }
}

}  // namespace
}  // namespace lllcount::annealing
