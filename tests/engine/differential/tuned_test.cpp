// `auto` against brute force, with its thresholds so low that tiny instances take the paths of huge ones. Each test
// also asserts that they did.
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "api/on_runtime.hpp"
#include "engine/samplers/fit.hpp"
#include "queries/count/roster.hpp"
#include "queries/count/solve.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/logged.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

// From nearly independent to crowded, in one component or in several.
Instance varied_instance(std::uint64_t seed) {
  constexpr std::array kSkews{6.0, 0.05, 0.15, 0.5};
  return random_instance(seed, {.variables = 12,
                                .constraints = 5 + seed % 7 * 4,
                                .min_width = 2 + seed % 2,
                                .weighted = seed % 5 != 0,
                                .skew = seed % 5 == 0 ? 0 : kSkews[seed % 4],
                                .monotone = seed % 3 != 0,
                                .all_kinds = seed % 11 < 3,
                                .window = seed % 13 < 4 ? 4U : 0U});
}

// Two instances side by side.
Instance joined(Instance first, const Instance& second) {
  System& all = InstanceAccess::system(first);
  const System& other = InstanceAccess::system(second);
  const auto offset = static_cast<Variable>(all.variables.size());
  for (const Variable variable : id_range(0, other.variables.size())) {
    all.variables.add(1, all.variables.intern(other.variables.weights_in(other.variables.distribution_of(variable))));
  }
  for (const ConstraintId id : id_range(0, other.size())) {
    std::vector<Literal> scope(other.scope(id).begin(), other.scope(id).end());
    for (Literal& literal : scope) literal.variable += offset;
    all.append_from(other, id, scope);
  }
  return first;
}

long double ln_truth(const Instance& instance) { return std::log(brute_force(InstanceAccess::system(instance)).holds); }

// Returns whether the bounds rule out the product of 1 - p.
bool expect_holds(const Result& result, const Instance& instance, long double truth) {
  const long double slack = std::isinf(truth) ? 0 : 1e-15L * (1 - truth);
  EXPECT_LE(result.ln_probability.lower, truth + slack);
  EXPECT_GE(result.ln_probability.upper, truth - slack);
  const long double naive = naive_ln_probability(InstanceAccess::system(instance));
  return naive < result.ln_probability.lower || naive > result.ln_probability.upper;
}

std::set<std::string> methods_in(const Logged& log) {
  std::set<std::string> names;
  for (const std::string& line : log.with(" took ")) names.insert(line.substr(0, line.find(" took ")));
  return names;
}

TEST(Tuned, AutoReachesEveryMethodAndMixesThem) {
  std::map<std::string, int> telling;
  std::set<Method> answering;
  int mixed = 0;
  for (std::uint64_t seed = 1; seed <= 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = varied_instance(seed);
    Tuning tuning = without_exact_counting();
    if (seed % 10 == 0) tuning.least_exact_steps = 1;

    Logged log(tuning);
    const Options options{.epsilon = seed % 2 == 0 ? 0.1 : 0.02,
                          .delta = 1e-6,
                          .seed = seed,
                          .quantity = seed % 9 < 2 ? Quantity::failure : Quantity::solutions};
    const Result result = count(instance, options, log.runtime);
    const bool is_telling = expect_holds(result, instance, ln_truth(instance));
    for (const std::string& name : methods_in(log)) telling[name] += is_telling ? 1 : 0;
    if (result.status == Status::ok) answering.insert(result.method);
    mixed += methods_in(log).size() >= 3 ? 1 : 0;
  }
  for (const char* name : {"exact counting", "correlation decay", "the 2-tree estimator", "Monte Carlo", "annealing"}) {
    EXPECT_GE(telling[name], 2) << name;
  }
  EXPECT_EQ(answering, (std::set{Method::deterministic, Method::exact, Method::plain}));
  EXPECT_GE(mixed, 5);
}

// The scheduler with those methods of the roster whose bits are set.
TotalBounds solve_with(unsigned methods, const Instance& instance, const Options& options, Runtime& runtime) {
  Prepared prepared(InstanceAccess::system(instance), {}, runtime);
  EXPECT_EQ(prepared.analyse({}, {}), Prepared::Finding::analysed);
  Roster roster(prepared, options, true);
  std::vector<MethodEntry> chosen;
  std::ranges::copy_if(roster.entries(), std::back_inserter(chosen),
                       [&](const MethodEntry&) { return std::exchange(methods, methods / 2) % 2 == 1; });
  TotalBounds total;
  total.finished = prepared.reconstruction().forced();
  solve(prepared.whole(), {options, Quantity::solutions, chosen}, total);
  return total;
}

void expect_bounds(const TotalBounds& total, long double truth, double width) {
  EXPECT_LE(total.bounds().lower.value(), -truth * (1 + 1e-15L));
  EXPECT_GE(total.bounds().upper.value(), -truth * (1 - 1e-15L));
  EXPECT_LE(total.bounds().width().value(), width);
}

// Every method applies, and both the opening bounds and the product of 1 - p are too far off.
TEST(Tuned, EveryMixOfMethodsReachesTheGoal) {
  const Grid chain{14, 1, 3, 1, 0.2};
  const Instance instance = chain.instance();
  ASSERT_GT(chain.ln_probability() - naive_ln_probability(InstanceAccess::system(instance)), 0.015);
  std::set<Method> samplers;
  for (unsigned methods = 2; methods < 64 && !HasFailure(); methods += 2) {
    SCOPED_TRACE(methods);
    Tuning tuning = without_exact_counting();
    tuning.least_exact_steps = 100;
    tuning.last_budget = {1e8, 0};
    Logged log(tuning);
    const TotalBounds total =
        solve_with(methods, instance, {.epsilon = 0.005, .delta = 1e-6, .seed = methods}, log.runtime);
    expect_bounds(total, chain.ln_probability(), 0.0101);
    EXPECT_LE(methods_in(log).size(), std::popcount(methods));
    if (total.sampler()) samplers.insert(*total.sampler());
  }
  EXPECT_EQ(samplers, (std::set{Method::randomized, Method::annealing, Method::plain}));
}

TEST(Tuned, ComponentsShareTheWidthBetweenDifferentMethods) {
  int split = 0;
  for (std::uint64_t seed = 1; seed <= 10 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Instance tiny = random_instance(seed, {.variables = 4, .constraints = 3});
    const Instance light = random_instance(
        seed, {.variables = 10, .constraints = 9, .min_width = 3, .weighted = true, .skew = 0.1, .monotone = true});
    const Instance heavy = random_instance(seed, {.variables = 10, .constraints = 16, .min_width = 3});
    const Instance all = joined(joined(tiny, light), heavy);
    Tuning tuning = without_exact_counting();
    tuning.glance_size = 16;
    Logged log(tuning);
    const Result result = count(all, {.epsilon = 0.05, .delta = 1e-6, .seed = seed}, log.runtime);
    expect_holds(result, all, ln_truth(tiny) + ln_truth(light) + ln_truth(heavy));
    // Two parts halve what Monte Carlo gets for each end.
    const bool has_all = !log.with("tiny components").empty() && !log.with("probability 1.25e-07").empty();
    split += has_all && result.status == Status::ok && result.guarantee == Guarantee::probabilistic ? 1 : 0;
  }
  EXPECT_GE(split, 3);
}

TEST(Tuned, EverySplitIntoTasksKeepsTheAnswer) {
  std::map<std::string, std::size_t> splits;
  for (std::uint64_t seed = 1; seed <= 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = varied_instance(seed);
    const long double truth = ln_truth(instance);
    Tuning tuning{.cached_constraints = 2,
                  .last_budget = {2e5, 0},
                  .quick_path_rows = 1,
                  .serial_search = 1,
                  .least_subtree_task = 1,
                  .least_join_task = 2,
                  .expansion_task = 4,
                  .two_tree_task = 1};
    for (const Method method : {Method::exact, Method::exact, Method::deterministic, Method::randomized}) {
      if (method != Method::exact && InstanceAccess::system(instance).variables.probability(0, 1) > 0.2) continue;
      Logged log(tuning);
      const Options options{.epsilon = method == Method::randomized ? 0.01 : 1e-6, .delta = 1e-6, .method = method};
      expect_holds(count(instance, options, log.runtime), instance, truth);
      for (const auto& [file, stages] : log.tasks.splits) splits[file] += stages;
      tuning.most_rows = 1;  // Leaves the second exact count only its search.
    }
  }
  for (const char* file :
       {"join.hpp", "elimination.hpp", "search.hpp", "problem.cpp", "passes.cpp", "split.hpp", "estimator.cpp"}) {
    EXPECT_GT(splits[file], 0U) << file;
  }
}

TEST(Tuned, StripsBoundAShortChain) {
  const Grid chain{1500, 1, 3, 1, 0.2};
  Logged log({.shortest_strip = 32});
  expect_bounds(solve_with(1, chain.instance(), {.epsilon = 1e-3}, log.runtime), chain.ln_probability(), 2.1e-3);
  EXPECT_EQ(methods_in(log), std::set<std::string>{"counting in strips"});
}

TEST(Tuned, BatchesOfComponentsAreDrawnAndDifferentiated) {
  for (std::uint64_t seed = 1; seed <= 12 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const auto small = [&](std::uint64_t own) {
      return random_instance(
          own, {.variables = 3, .constraints = 2, .min_width = 2, .max_width = 3, .weighted = true, .skew = 0.7});
    };
    const Instance instance = joined(joined(small(seed), small(seed + 100)), small(seed + 200));
    const Tuning tuning{
        .most_terms = seed % 3 == 0 ? 4U : 1000U, .few_components = 1, .batch_size = seed % 2 == 0 ? 12.0 : 1000.0};
    Logged log(tuning);
    Census census(instance);
    const SampleReport report = sample(
        instance, {}, {.count = 20'000, .seed = seed}, [&](const Draw& draw) { census.add(draw.values); }, log.runtime);
    EXPECT_EQ(report.status, SampleStatus::ok);
    EXPECT_FALSE(log.with("batches of tiny components").empty());
    EXPECT_GT(census.p_value(), kUnlikely);

    const VariableMarginals found = variable_marginals(instance, std::nullopt, {.epsilon = 1e-6}, log.runtime);
    EXPECT_EQ(found.status, Status::ok);
    for (const VariableMarginal& marginal : found.variables) {
      Instance asked = instance;
      const auto id = static_cast<ConstraintId>(asked.forbid({{marginal.variable, 1}}));
      const long double truth = brute_marginal(InstanceAccess::system(asked), id, id);
      EXPECT_TRUE(marginal.values[1].lower <= truth + 1e-17L && truth - 1e-17L <= marginal.values[1].upper);
    }
  }
}

TEST(Tuned, ALargeDomainLeavesTheOtherComponentsExact) {
  constexpr Variable kPairs = 9001;
  Instance instance;
  instance.add_variables(2 * kPairs - 1, 2);
  instance.add_variables(1, 20'000);
  for (Variable pair = 0; pair < kPairs; ++pair) instance.forbid({{2 * pair, 0}, {2 * pair + 1, 0}});
  const VariableMarginals found = variable_marginals(instance, {.method = Method::exact});
  ASSERT_EQ(found.guarantee, Guarantee::exact);
  EXPECT_NEAR(found.variables.front().values[0].estimate, 1.0 / 3, 1e-12);
}

TEST(Tuned, MarginalsReachEveryMethod) {
  std::set<Guarantee> guarantees;
  for (std::uint64_t seed = 1; seed <= 24 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = varied_instance(seed);
    if (std::isinf(ln_truth(instance))) continue;
    Tuning tuning = seed % 4 == 0 ? Tuning{.most_terms = 2} : without_exact_counting();
    tuning.tiny_size = 0;
    Logged log(tuning);
    const VariableMarginals found =
        variable_marginals(instance, std::nullopt, {.epsilon = 0.03, .delta = 1e-6}, log.runtime);
    EXPECT_EQ(found.status, Status::ok) << found.reason;
    guarantees.insert(found.guarantee);
    Instance asked = instance;
    const auto id = static_cast<ConstraintId>(asked.forbid({{5, 1}}));
    const long double truth = brute_marginal(InstanceAccess::system(asked), id, id);
    EXPECT_TRUE(found.variables[5].values[1].lower <= truth + 1e-17L &&
                truth - 1e-17L <= found.variables[5].values[1].upper);
  }
  EXPECT_EQ(guarantees, (std::set{Guarantee::exact, Guarantee::certified, Guarantee::probabilistic}));
}

}  // namespace
}  // namespace lllcount::testing
