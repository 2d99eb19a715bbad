#include "exact/exact.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "support/brute_force.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

constexpr std::uint64_t kNoBudget = ~std::uint64_t{0};

const System& system_of(const Instance& instance) { return InstanceAccess::system(instance); }

std::vector<ConstraintId> all_of(const Instance& instance) {
  std::vector<ConstraintId> ids(instance.constraint_count());
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

// The claimed rounding bound is the tolerance; brute force itself is good to a small part of one roundoff.
void expect_within_rounding(const ExactChance& chance, const Truth& truth) {
  const long double tolerance = (chance.roundoffs + 0.1) * kRoundoff;
  EXPECT_LE(std::abs(chance.happens.value() - truth.holds), tolerance * truth.holds);
  EXPECT_LE(std::abs(chance.fails.value() - truth.fails), tolerance * truth.fails);
  EXPECT_LT(chance.roundoffs, 1e4);
  const long double hazard = truth.fails < 0.5L ? -std::log1p(-truth.fails) : -std::log(truth.holds);
  EXPECT_LE(chance.hazard().lower.value(), hazard);
  EXPECT_GE(chance.hazard().upper.value(), hazard);
}

// The same variables, each with weight 1 wherever it had any.
System with_unit_weights(const System& system) {
  System result = system;
  for (Variable variable = 0; variable < system.variables.size(); ++variable) {
    std::vector<double> weights;
    for (const double chance : system.variables.chances(variable)) weights.push_back(chance > 0 ? 1 : 0);
    result.variables.set_law(variable, result.variables.intern(weights));
  }
  return result;
}

long double live_assignments(const System& unit_system) {
  std::vector<bool> named(unit_system.variables.size());
  long double product = 1;
  for (const Literal literal : unit_system.literals) {
    if (!named[literal.variable])
      product *= unit_system.variables.law_total(unit_system.variables.law_of(literal.variable)).value();
    named[literal.variable] = true;
  }
  return product;
}

struct Family {
  Shape shape;
  std::uint64_t instances;
};

// The sparse families are swept whole. The dense ones do not fit a sweep, so they branch and use the cache.
const Family kFamilies[] = {

    {{.variables = 8, .constraints = 1, .min_width = 1, .max_domain = 3, .weighted = true, .all_kinds = true}, 300},
    {{.variables = 9, .constraints = 7, .min_width = 1}, 500},
    {{.variables = 7, .constraints = 5, .min_width = 1, .max_domain = 3, .weighted = true, .all_kinds = true}, 900},
    {{.variables = 10, .constraints = 8, .weighted = true, .skew = 1e-9, .all_kinds = true, .window = 5}, 200},
    {{.variables = 9, .constraints = 150, .min_width = 4, .max_width = 7, .weighted = true}, 40},
    {{.variables = 9, .constraints = 150, .min_width = 3, .max_width = 6, .weighted = true, .monotone = true}, 40},
    {{.variables = 6,
      .constraints = 70,
      .min_width = 3,
      .max_width = 6,
      .max_domain = 4,
      .weighted = true,
      .all_kinds = true},
     100},
    {{.variables = 9, .constraints = 80, .min_width = 5, .max_width = 8, .skew = 0.1, .all_kinds = true}, 40},
};

TEST(ExactCounter, ChancesAndCountsMatchBruteForce) {
  const Runtime runtime;
  ExactCounter roomy(runtime);
  ExactCounter evicting(runtime, 2000);
  for (const Family& family : kFamilies) {
    std::uint64_t possible = 0;
    for (std::uint64_t seed = 0; seed < family.instances; ++seed) {
      SCOPED_TRACE(::testing::Message() << family.shape.constraints << " constraints, seed " << seed);
      const Instance instance = random_instance(seed, family.shape);
      const System& system = system_of(instance);
      const std::vector<ConstraintId> ids = all_of(instance);
      const auto violated = std::span(ids).first(std::min<std::size_t>(seed % 3, ids.size()));
      const auto holding = std::span(ids).subspan(violated.size());
      const Truth truth = brute_event(system, violated, holding);
      possible += truth.holds > 0 ? 1 : 0;
      ExactCounter& counter = seed % 2 == 0 ? roomy : evicting;
      expect_within_rounding(counter.chance(system, violated, holding, kNoBudget).value(), truth);

      const System unit = with_unit_weights(system);
      const ExactCount count = counter.count(system, ids, kNoBudget).value();
      EXPECT_EQ(count.assignments.get_d(), live_assignments(unit));
      EXPECT_EQ(count.solutions.get_d(), std::round(brute_force(unit).holds * live_assignments(unit)));
      if (HasFailure()) return;
    }
    EXPECT_GT(possible, family.instances / 8) << family.shape.constraints << " constraints";
  }
}

Instance runs(int length, int run) {
  Instance instance;
  instance.add_variables(static_cast<std::size_t>(length));
  std::vector<int> clause(static_cast<std::size_t>(run));
  for (int first = 1; first + run - 1 <= length; ++first) {
    std::iota(clause.begin(), clause.end(), first);
    instance.add_clause(clause);
  }
  return instance;
}

// Strings with no run of `run` zeros, by the length of their last run.
mpz_class strings_without_run(int length, int run) {
  std::vector<mpz_class> by_run(static_cast<std::size_t>(run));
  by_run.front() = 1;
  for (int i = 0; i < length; ++i) {
    by_run.insert(by_run.begin(), std::accumulate(by_run.begin(), by_run.end(), mpz_class()));
    by_run.pop_back();
  }
  return std::accumulate(by_run.begin(), by_run.end(), mpz_class());
}

TEST(ExactCounter, LongChainsMatchTheirRecurrence) {
  const Runtime runtime;
  ExactCounter counter(runtime);
  for (const auto& [length, run] : {std::pair(30, 13), {3000, 5}, {170, 70}}) {  // The last is too wide for a sweep.
    const Instance instance = runs(length, run);
    std::vector<ConstraintId> ids = all_of(instance);
    std::ranges::rotate(ids, ids.begin() + std::ssize(ids) / 2);
    EXPECT_EQ(counter.count(system_of(instance), ids, 50'000'000).value().solutions, strings_without_run(length, run));
  }
}

// Sliding windows of each kind that say the same: no four neighbours are all 1.
Instance windows(Kind kind, Variable length) {
  Instance instance;
  instance.add_variables(length);
  for (Variable v = 0; v + 4 <= length; ++v) {
    if (kind == Kind::at_most) instance.at_most(3, {{v, 1}, {v + 1, 1}, {v + 2, 1}, {v + 3, 1}});
    if (kind == Kind::sum) instance.sum_at_most(3, {v, v + 1, v + 2, v + 3});
    if (kind == Kind::table) instance.forbid_tuples({v, v + 1, v + 2, v + 3}, {{1, 1, 1, 1}});
    if (kind == Kind::not_all_equal) instance.not_all_equal({v, v + 1, v + 2, v + 3});
  }
  return instance;
}

TEST(ExactCounter, WindowsOfEveryKindTakeLinearTime) {
  const Runtime runtime;
  ExactCounter counter(runtime);
  for (const Kind kind : {Kind::at_most, Kind::sum, Kind::table, Kind::not_all_equal}) {
    const Instance instance = windows(kind, 2000);
    // Four equal values in a row are three zeros in a row among the differences.
    const mpz_class expected =
        kind == Kind::not_all_equal ? 2 * strings_without_run(1999, 3) : strings_without_run(2000, 4);
    EXPECT_EQ(counter.count(system_of(instance), all_of(instance), 1'000'000).value().solutions, expected);
  }
}

TEST(ExactCounter, AwkwardShapesTakeNearLinearSteps) {
  constexpr int kSize = 20'000;
  const Runtime runtime;
  ExactCounter counter(runtime);
  const Instance long_clause = runs(kSize, kSize);
  const ExactChance chance = counter.chance(system_of(long_clause), {}, all_of(long_clause), 10 * kSize).value();
  EXPECT_NEAR(chance.fails.ln(), -kSize * std::log(2.0), 1e-9);
  EXPECT_EQ(counter.count(system_of(long_clause), all_of(long_clause), 10 * kSize).value().solutions,
            (mpz_class(1) << kSize) - 1);

  Instance star;
  star.add_variables(2 * kSize + 1);
  for (int i = 1; i <= kSize; ++i) star.add_clause({1, 2 * i, 2 * i + 1});
  mpz_class hub_false;
  mpz_ui_pow_ui(hub_false.get_mpz_t(), 3, kSize);
  EXPECT_EQ(counter.count(system_of(star), all_of(star), 100 * kSize).value().solutions,
            (mpz_class(1) << (2 * kSize)) + hub_false);
}

TEST(ExactCounter, StepsRepeatAndAreTheBudgetNeeded) {
  const Runtime runtime;
  ExactCounter counter(runtime);
  const Instance instance = random_instance(1, {.variables = 30, .constraints = 150, .min_width = 3, .max_width = 5});
  const System& system = system_of(instance);
  const std::vector<ConstraintId> ids = all_of(instance);
  const ExactChance first = counter.chance(system, {}, ids, kNoBudget).value();
  const std::uint64_t steps = counter.steps();
  EXPECT_FALSE(counter.chance(system, {}, ids, steps - 1));
  EXPECT_FALSE(counter.chance(system, {}, ids, steps / 2));

  System renamed = system;
  for (Literal& literal : renamed.literals) literal.variable = 29 - literal.variable;
  const ExactChance second = counter.chance(renamed, {}, ids, steps).value();
  EXPECT_EQ(counter.steps(), steps);
  EXPECT_TRUE(first.happens == second.happens && first.fails == second.fails);
}

TEST(ExactCounter, DegenerateInputs) {
  const Runtime runtime;
  ExactCounter counter(runtime);
  Instance instance;
  instance.add_variables(2);
  instance.add_clause({});
  instance.add_clause({1, 2});
  instance.add_clause({-2});
  const System& system = system_of(instance);
  EXPECT_EQ(counter.chance(system, {}, {}, kNoBudget).value().happens.value(), 1);
  EXPECT_TRUE(counter.chance(system, {}, all_of(instance), kNoBudget).value().hazard().lower.is_infinite());
  EXPECT_EQ(counter.count(system, std::vector<ConstraintId>{0}, kNoBudget).value().solutions, 0);
  EXPECT_EQ(counter.count(system, std::vector<ConstraintId>{1, 2}, kNoBudget).value().solutions, 1);
  instance.set_weights(0, {0, 0});
  EXPECT_EQ(counter.count(system, std::vector<ConstraintId>{1, 2}, kNoBudget).value().assignments, 0);
  EXPECT_EQ(counter.count(system, std::vector<ConstraintId>{1}, kNoBudget).value().solutions, 0);
}

TEST(ExactCounter, StopsOnRequest) {
  const std::stop_source source;
  Resources resources;
  resources.stop = source.get_token();
  const Runtime runtime(resources);
  ExactCounter counter(runtime);
  const Instance hard = random_instance(1, {.variables = 300, .constraints = 900, .min_width = 3, .max_width = 3});
  source.request_stop();
  EXPECT_THROW(counter.chance(system_of(hard), {}, all_of(hard), kNoBudget), Interrupted);
}

}  // namespace
}  // namespace lllcount::testing
