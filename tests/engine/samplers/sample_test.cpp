// sample() as a whole: long instances, many parts, threads, and the ways in which it can end.

#include <lllcount/errors.hpp>
#include <set>

#include "engine/samplers/fit.hpp"
#include "exact/exact.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

using Rows = std::vector<std::vector<Value>>;

Rows rows_of(const Instance& instance, const samplers::Demand& demand, unsigned threads = 1) {
  Rows rows;
  const SampleReport report = draw(
      instance, demand, [&](auto values) { rows.emplace_back(values.begin(), values.end()); }, threads);
  EXPECT_EQ(report.status, SampleStatus::ok) << report.reason;
  return rows;
}

SampleReport report_of(const Instance& instance, const SampleOptions& options = {}) {
  return sample(
      instance, 10, [](const Draw& /*draw*/) {}, options);
}

// The transfer matrix gives the probability of a pattern as the share of the solutions that forbidding it takes away.
void expect_frequencies(const Instance& instance, unsigned span, std::string_view route, std::uint64_t count) {
  const System& system = InstanceAccess::system(instance);
  const Rows rows = rows_of(instance, {.count = count, .only = route});
  ASSERT_EQ(rows.size(), count);
  EXPECT_TRUE(std::ranges::all_of(rows, [&](const auto& row) { return is_counted(system, row); }));
  const double all = banded_ln_probability(instance, span);
  const auto last = static_cast<Variable>(instance.variable_count() - 1);
  for (const Variable first : {Variable{0}, last / 3, last / 2, last - 1}) {
    Instance without = instance;
    without.forbid({{first, 1}, {first + 1, 1}});
    const double probability = -std::expm1(banded_ln_probability(without, span) - all);
    const auto seen =
        std::ranges::count_if(rows, [&](const auto& row) { return row[first] == 1 && row[first + 1] == 1; });
    const auto draws = static_cast<double>(count);
    EXPECT_NEAR(static_cast<double>(seen), probability * draws,
                5 * std::sqrt(probability * (1 - probability) * draws) + 1)
        << route << " at " << first;
  }
}

Instance long_chain() { return Grid{300, 1, 3, 1, 0.32}.instance(); }

TEST(Sample, FollowsTheTransferMatrixOnLongChains) {
  for (const std::string_view route : {"descent", "settling", "repair"})
    expect_frequencies(long_chain(), 3, route, 6000);
  const Instance kinds = random_instance(1, {.variables = 200,
                                             .constraints = 100,
                                             .min_width = 3,
                                             .weighted = true,
                                             .skew = 0.8,
                                             .monotone = true,
                                             .all_kinds = true,
                                             .window = 4});
  expect_frequencies(kinds, 4, "descent", 6000);
}

// Too wide for a line, and with joins large enough to be cut into parts.
TEST(Sample, FollowsTheExactCounterDownATree) {
  constexpr std::uint64_t kCount = 5000;
  const Instance instance = random_instance(
      1, {.variables = 90, .constraints = 72, .min_width = 3, .max_width = 3, .weighted = true, .skew = 1});
  const Runtime runtime({.threads = 1});
  ExactCounter counter(runtime);
  const std::vector<ConstraintId> all(id_range(0, 72).begin(), id_range(0, 72).end());
  const ExtendedFloat total = counter.probability(InstanceAccess::system(instance), {}, all, kInfinity).value().happens;
  std::vector<double> probabilities;
  for (Variable variable = 0; variable < 90; variable += 9) {
    Instance asked = instance;
    const auto id = static_cast<ConstraintId>(asked.forbid({{variable, 1}}));
    probabilities.push_back(
        (counter.probability(InstanceAccess::system(asked), {&id, 1}, all, kInfinity).value().happens / total).value());
  }
  for (const std::uint64_t most_terms : {Tuning().most_terms, std::uint64_t{30'000}}) {
    Rows rows;
    draw(instance, {.count = kCount, .only = "descent"},
         [&](auto values) { rows.emplace_back(values.begin(), values.end()); }, 1, {.most_terms = most_terms});
    ASSERT_EQ(rows.size(), kCount);
    EXPECT_TRUE(
        std::ranges::all_of(rows, [&](const auto& row) { return is_counted(InstanceAccess::system(instance), row); }));
    for (std::size_t index = 0; index < probabilities.size(); ++index) {
      const auto seen = std::ranges::count(rows, 1U, [&](const auto& row) { return row[9 * index]; });
      EXPECT_NEAR(static_cast<double>(seen) / kCount, probabilities[index], 2.5 / std::sqrt(kCount));
    }
  }
}

// Far more components than have a contest each, and variables in none.
Instance islands() {
  Instance instance;
  instance.add_variables(1000, 3);
  for (Variable first = 0; first < 900; first += 3) {
    instance.set_weights(first + 1, {1, 4, 2});
    instance.not_all_equal({first, first + 1});
    instance.sum_at_most(2, {first + 1, first + 2});
  }
  return instance;
}

TEST(Sample, PutsManyPartsTogether) {
  expect_frequencies(islands(), 2, {}, 3000);
  expect_frequencies(islands(), 2, "rejection", 3000);
}

TEST(Sample, IsTheSameOnAnyThreadsAndDiffersBySeed) {
  Instance failing = long_chain();
  failing.set_counts_failures(true);
  const std::vector<std::pair<Instance, std::string_view>> cases{
      {long_chain(), "descent"}, {long_chain(), "settling"}, {long_chain(), "repair"}, {long_chain(), "rejection"},
      {failing, "coverage"},     {long_chain(), ""},         {islands(), ""}};
  for (const auto& [instance, route] : cases) {
    const std::uint64_t count = route == "rejection" ? 300 : 2000;
    const Rows rows = rows_of(instance, {.count = count, .only = route});
    EXPECT_EQ(rows, rows_of(instance, {.count = count, .only = route}, 2)) << route;
    std::set distinct(rows.begin(), rows.end());
    for (const auto& row : rows_of(instance, {.count = count, .seed = 2, .only = route})) distinct.insert(row);
    EXPECT_EQ(distinct.size(), 2 * count) << route;
  }
}

TEST(Sample, RepairsMixedSignsAndColourings) {
  const Instance clauses =
      random_instance(1, {.variables = 60'000, .constraints = 10'000, .min_width = 12, .max_width = 12, .window = 300});
  const Instance colouring = random_instance(
      1, {.variables = 40'000, .constraints = 20'000, .min_width = 6, .max_width = 6, .window = 300, .colors = 4});
  for (const Instance* instance : {&clauses, &colouring}) {
    for (const std::vector<Value>& row : rows_of(*instance, {.count = 20, .only = "repair"})) {
      EXPECT_TRUE(is_counted(InstanceAccess::system(*instance), row));
    }
  }
}

TEST(Sample, KeepsToAssumptionsAndForcedValues) {
  for (const bool fails : {false, true}) {
    Instance instance;
    instance.add_variables(6);
    instance.add_variables(1, 3);
    instance.set_weights(3, {1, 3});
    for (const std::vector<int>& clause : {std::vector{-1, 2}, {-2, 3, 4}, {3, 4, 5}, {-4, -5, -6}, {6, -6}}) {
      instance.add_clause(clause);
    }
    instance.set_counts_failures(fails);
    const SampleOptions options{.assumptions = {{0, 1}, {6, 2}}};
    Census census(instance, options.assumptions);
    EXPECT_EQ(sample(
                  instance, 20'000, [&](const Draw& drawn) { census.add(drawn.values); }, options)
                  .drawn,
              20'000U);
    EXPECT_GT(census.p_value(), kUnlikely);
    EXPECT_THROW(report_of(instance, {.assumptions = {{7, 0}}}), InvalidArgument);
    EXPECT_EQ(report_of(instance, {.assumptions = {{0, 0}, {0, 1}}}).status, SampleStatus::no_solution);
  }
}

TEST(Sample, KeepsTheNumbersOfVariablesAmongManyUnusedOnes) {
  Instance instance;
  instance.add_variables(10'000);
  instance.add_clause({9000, 5000});
  instance.add_clause({-9000, 5000});
  for (const std::vector<Value>& row : rows_of(instance, {.count = 30})) {
    EXPECT_EQ(row.at(4999), 1U);
    EXPECT_NEAR(static_cast<double>(std::ranges::count(row, 1U)), 5000, 300);
  }
}

TEST(Sample, SaysWhenThereIsNothingToDraw) {
  Instance instance;
  EXPECT_EQ(report_of(instance).drawn, 10U);
  instance.add_variables(3);
  instance.set_counts_failures(true);
  EXPECT_EQ(report_of(instance).status, SampleStatus::no_solution);

  // A triangle has no colouring with two colours, which propagation does not see.
  for (const Variable first : id_range(0, 3)) instance.not_all_equal({first, (first + 1) % 3});
  EXPECT_EQ(report_of(instance).drawn, 10U);
  instance.set_counts_failures(false);
  EXPECT_EQ(report_of(instance, {.approximate = true}).status, SampleStatus::no_solution);

  instance.add_clause({});
  EXPECT_EQ(report_of(instance).status, SampleStatus::no_solution);
  instance.set_counts_failures(true);
  EXPECT_EQ(report_of(instance).drawn, 10U);
  instance.set_weights(0, {0, 0});
  EXPECT_EQ(report_of(instance).status, SampleStatus::no_solution);
}

TEST(Sample, IsApproximateOnlyOnRequestAndSaysSo) {
  const Instance instance = random_instance(1, {.variables = 100, .constraints = 200, .max_width = 2, .colors = 5});
  samplers::Demand demand{.count = 600, .only = "repair"};
  EXPECT_EQ(draw(instance, demand, [](auto) { ADD_FAILURE(); }).status, SampleStatus::no_route);

  demand.approximate = true;
  Runtime runtime;
  const auto take = [&](const Draw& drawn) {
    EXPECT_FALSE(drawn.exact);
    EXPECT_TRUE(is_counted(InstanceAccess::system(instance), drawn.values));
  };
  const SampleReport report = sample(instance, {}, demand, take, runtime);
  EXPECT_EQ(report.drawn, 600U);
  EXPECT_FALSE(report.exact);
  EXPECT_TRUE(report_of(long_chain(), {.approximate = true}).exact);
}

TEST(Sample, HandsDrawsOverAsTheyComeAndEndsWhenAsked) {
  constexpr std::uint64_t kEndless = ~std::uint64_t{0};
  std::stop_source stop;
  std::uint64_t taken = 0;
  const auto take = [&](const Draw& /*draw*/) {
    if (++taken == 100) stop.request_stop();
  };
  const Instance instance = Grid{12, 1, 3, 1, 0.32}.instance();
  const SampleReport report = sample(instance, kEndless, take, {.resources = {.stop = stop.get_token()}});
  EXPECT_EQ(report.status, SampleStatus::stopped);
  EXPECT_EQ(report.drawn, 100U);
  EXPECT_THROW(sample(instance, kEndless, [](const Draw& /*draw*/) { throw Interrupted("mine"); }), Interrupted);
  EXPECT_EQ(sample(instance, 0, [](const Draw& /*draw*/) { ADD_FAILURE(); }).status, SampleStatus::ok);
}

}  // namespace
}  // namespace lllcount::testing
