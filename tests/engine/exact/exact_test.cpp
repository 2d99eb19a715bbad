#include "checks.hpp"

namespace lllcount::testing {
namespace {

struct Family {
  Shape shape;
  std::uint64_t instances;
};

// The sparse families fit a path. The dense ones take a tree, or branch and use the cache.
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

TEST(ExactCounter, ProbabilitiesAndCountsMatchBruteForce) {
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
      expect_within_rounding(counter.probability(system, violated, holding, kNoBudget).value(), truth);

      const System unit = with_unit_weights(system);
      const ExactCount count = counter.count(system, ids, kNoBudget).value();
      EXPECT_EQ(count.assignments.get_d(), live_assignments(unit));
      EXPECT_EQ(count.solutions.get_d(), std::round(brute_force(unit).holds * live_assignments(unit)));
      if (HasFailure()) return;
    }
    EXPECT_GT(possible, family.instances / 8) << family.shape.constraints << " constraints";
  }
}

TEST(ExactCounter, LongChainsMatchTheirRecurrence) {
  const Runtime runtime;
  ExactCounter counter(runtime);
  for (const auto& [length, run] :
       {std::pair(30, 13), {3000, 5}, {1000, 64}, {170, 70}}) {  // The last is too wide for a key.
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
  const ExactProbability probability =
      counter.probability(system_of(long_clause), {}, all_of(long_clause), 10 * kSize).value();
  EXPECT_NEAR(probability.fails.ln(), -kSize * std::log(2.0), 1e-9);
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
  const ExactProbability first = counter.probability(system, {}, ids, kNoBudget).value();
  const double steps = counter.steps();
  EXPECT_FALSE(counter.probability(system, {}, ids, steps - 1));
  EXPECT_FALSE(counter.probability(system, {}, ids, steps / 2));

  System renamed = system;
  for (Literal& literal : renamed.literals) literal.variable = 29 - literal.variable;
  const ExactProbability second = counter.probability(renamed, {}, ids, steps).value();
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
  EXPECT_EQ(counter.probability(system, {}, {}, kNoBudget).value().happens.value(), 1);
  EXPECT_TRUE(counter.probability(system, {}, all_of(instance), kNoBudget).value().neg_log().lower.is_infinite());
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
  EXPECT_THROW(counter.probability(system_of(hard), {}, all_of(hard), kNoBudget), Interrupted);
}

}  // namespace
}  // namespace lllcount::testing
