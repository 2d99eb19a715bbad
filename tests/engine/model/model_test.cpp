#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <limits>
#include <lllcount/errors.hpp>
#include <map>
#include <numeric>
#include <string>

#include "model/kinds.hpp"
#include "model/oracles.hpp"
#include "model/validation.hpp"
#include "support/brute_force.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

const System& system_of(const Instance& instance) { return InstanceAccess::system(instance); }

Instance one_constraint(std::uint64_t seed) {
  return random_instance(seed, {.variables = 5,
                                .constraints = 1,
                                .min_width = 1,
                                .max_width = 5,
                                .max_domain = 4,
                                .weighted = true,
                                .skew = seed % 5 == 0 ? 1e-30 : 0,
                                .all_kinds = true});
}

// Calls visit(values, violated, probability) for each assignment of the constraint's variables.
void for_each_assignment(const System& system,
                         const std::function<void(const std::vector<Value>&, bool, double)>& visit) {
  const std::span<const Literal> scope = system.scope(0);
  std::vector<Value> values(scope.size());
  for (std::size_t carry = 0; carry < scope.size();) {
    std::vector<Value> assignment(system.variables.size());
    double probability = 1;
    for (std::size_t i = 0; i < scope.size(); ++i) {
      assignment[scope[i].variable] = values[i];
      probability *= system.variables.probability(scope[i].variable, values[i]);
    }
    visit(values, brute_violated(system[0], assignment), probability);
    for (carry = 0; carry < scope.size() && ++values[carry] == system.variables.domain_size(scope[carry].variable);
         ++carry) {
      values[carry] = 0;
    }
  }
}

TEST(Kinds, ViolationsAndTheirProbabilitiesMatchBruteForce) {
  const Runtime runtime;
  StopPoll poll(runtime);
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const Instance instance = one_constraint(seed);
    const System& system = system_of(instance);
    const long double truth = brute_force(system).fails;
    const double tolerance = (violation_probability_roundoffs(system[0], system.variables) + 0.1) * kRoundoff;
    ASSERT_LE(std::abs(violation_probability(system[0], system.variables, poll).value() - truth), tolerance * truth)
        << seed;
    ASSERT_LT(tolerance, 1e-14);
    for_each_assignment(system, [&](const std::vector<Value>& values, bool violated, double /*probability*/) {
      EXPECT_EQ(is_violated(system[0], values), violated) << seed;
    });
  }
}

TEST(Kinds, DrawsHaveTheConditionalDistribution) {
  const Runtime runtime;
  StopPoll poll(runtime);
  constexpr int kDraws = 3000;
  ViolationSampler sampler;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const Instance instance = one_constraint(seed);
    const System& system = system_of(instance);
    const auto total = static_cast<double>(brute_force(system).fails);
    if (total == 0) continue;
    sampler.prepare(system[0], system.variables, poll);
    Stream stream(seed);
    std::map<std::vector<Value>, int> counts;
    std::vector<Value> drawn(system.scope(0).size());
    for (int i = 0; i < kDraws; ++i) {
      sampler.draw(stream, drawn, poll);
      ++counts[drawn];
    }
    int accounted = 0;
    for_each_assignment(system, [&](const std::vector<Value>& values, bool violated, double probability) {
      const double expected = violated ? kDraws * probability / total : 0;
      EXPECT_NEAR(counts[values], expected, expected > 0 ? 4.5 * std::sqrt(expected) + 3 : 0) << seed;
      accounted += counts[values];
    });
    EXPECT_EQ(accounted, kDraws);
  }
}

TEST(Kinds, WideThresholdsAreCheapAtBothEndsAndDoNotUnderflow) {
  const Runtime runtime;
  StopPoll poll(runtime);
  constexpr Variable kWidth = 100'000;
  Instance instance;
  instance.add_variables(kWidth);
  std::vector<Setting> settings(kWidth);
  for (Variable v = 0; v < kWidth; ++v) settings[v] = {v, 1};
  instance.at_most(kWidth - 2, settings);
  instance.at_most(1, settings);
  const System& system = system_of(instance);
  EXPECT_NEAR(violation_probability(system[0], system.variables, poll).ln(),
              std::log(kWidth + 1) - kWidth * std::log(2.0), 1e-9);
  EXPECT_NEAR(violation_probability(system[1], system.variables, poll).value(), 1, 1e-10);
  ViolationSampler sampler;
  sampler.prepare(system[0], system.variables, poll);
  Stream stream(1);
  std::vector<Value> values(kWidth);
  sampler.draw(stream, values, poll);
  EXPECT_EQ(std::accumulate(values.begin(), values.end(), 0U), kWidth - 1);  // All of them only once in 100,001 draws.
  EXPECT_THROW(instance.at_most(kWidth / 2, settings), InvalidArgument);
}

TEST(Oracles, BecomeTheTableOfTheirViolations) {
  const Runtime runtime;
  Instance instance;
  instance.add_variables(2, 3);
  instance.add_oracle({1, 0}, [](std::span<const Value> values) { return values[0] <= values[1]; });
  instance.add_oracle({0}, [](std::span<const Value>) -> bool { throw std::domain_error("mine"); });
  const System& system = system_of(instance);
  EXPECT_EQ(tabulate(system[0], system.variables, runtime)->rows, make_table({2, 1, 1, 0, 2, 0, 1, 0}, 2)->rows);
  EXPECT_EQ(tabulate(system[0], system.variables, runtime)->rows, (std::vector<std::uint16_t>{1, 0, 2, 0, 2, 1}));
  EXPECT_THROW(tabulate(system[1], system.variables, runtime), CallbackFailure);
  Resources expired;
  expired.time_limit = std::chrono::seconds(0);
  EXPECT_THROW(tabulate(system[0], system.variables, Runtime(expired)), Interrupted);
}

std::vector<Variable> first_variables(Variable count) {
  std::vector<Variable> scope(count);
  std::iota(scope.begin(), scope.end(), 0);
  return scope;
}

bool always(std::span<const Value> /*values*/) { return true; }

TEST(Oracles, AreEnumeratedUpToTheLimits) {
  const Runtime runtime;
  StopPoll poll(runtime);
  Instance instance;
  instance.add_variables(22);
  instance.add_oracle(first_variables(16), always, 0.25);
  instance.add_oracle(first_variables(17), always, 0.25);
  instance.add_oracle(first_variables(22), always);
  const System& system = system_of(instance);
  EXPECT_TRUE(is_enumerable(system[0], system.variables));
  EXPECT_FALSE(is_enumerable(system[1], system.variables));
  EXPECT_TRUE(is_enumerable(system[2], system.variables));
  EXPECT_EQ(violation_probability(system[1], system.variables, poll).value(), 0.25);
}

struct Refusal {
  const char* message;
  void (*call)(Instance&);
};

// Variables 0 to 29 are Boolean, and variable 30 has three values.
const Refusal kRefusals[] = {

    {"domain is empty", [](Instance& i) { i.add_variables(1, 0); }},
    {"past the limit", [](Instance& i) { i.add_variables(1, std::size_t{1} << 60U); }},
    {"past the limit", [](Instance& i) { i.add_variables(std::numeric_limits<std::size_t>::max()); }},
    {"variable 31 does not exist",
     [](Instance& i) {
       i.set_weights(31, {1, 1});
     }},
    {"one weight for each",
     [](Instance& i) {
       i.set_weights(30, {1, 1});
     }},
    {"weight -1",
     [](Instance& i) {
       i.set_weights(0, {1, -1});
     }},
    {"weight nan",
     [](Instance& i) {
       i.set_weights(0, {1, std::nan("")});
     }},
    {"0 is not a literal",
     [](Instance& i) {
       i.add_clause({1, 0});
     }},
    {"literal 32", [](Instance& i) { i.add_clause({32}); }},
    {"literal -2147483648", [](Instance& i) { i.add_clause({std::numeric_limits<int>::min()}); }},
    {"not a Boolean", [](Instance& i) { i.add_clause({31}); }},
    {"value 65536 is outside",
     [](Instance& i) {
       i.forbid({{0, 65536}});
     }},
    {"variable 2 is repeated",
     [](Instance& i) {
       i.forbid({{2, 0}, {1, 0}, {2, 1}});
     }},
    {"value 65537 is outside",
     [](Instance& i) {
       i.forbid_tuples({0, 30}, {{0, 65537}});
     }},
    {"tuple has 1 values",
     [](Instance& i) {
       i.forbid_tuples({0, 1}, {{0, 0}, {0}});
     }},
    {"names no variable", [](Instance& i) { i.forbid_tuples({}, {{}}); }},
    {"names no variable", [](Instance& i) { i.not_all_equal({}); }},
    {"value 3 is outside the domain of variable 30",
     [](Instance& i) {
       i.at_most(0, {{30, 3}});
     }},
    {"variable 99 does not exist",
     [](Instance& i) {
       i.sum_at_most(1, {0, 99});
     }},
    {"variable 7 is repeated",
     [](Instance& i) {
       std::vector<Variable> scope = first_variables(30);
       scope.push_back(7);
       i.not_all_equal(scope);
     }},
    {"callback is empty", [](Instance& i) { i.add_oracle({0}, nullptr); }},
    {"state an upper bound", [](Instance& i) { i.add_oracle(first_variables(23), always); }},
    {"between 0 and 1", [](Instance& i) { i.add_oracle({0}, always, 1.0); }},
    {"between 0 and 1", [](Instance& i) { i.add_oracle({0}, always, std::nan("")); }},
};

TEST(InstanceApi, RefusesBadArgumentsAndChangesNothing) {
  Instance instance;
  instance.add_variables(30);
  instance.add_variables(1, 3);
  for (const Refusal& refusal : kRefusals) {
    try {
      refusal.call(instance);
      ADD_FAILURE() << "accepted: " << refusal.message;
    } catch (const InvalidArgument& error) {
      EXPECT_NE(std::string(error.what()).find(refusal.message), std::string::npos) << error.what();
    }
    EXPECT_EQ(instance.variable_count(), 31U);
    EXPECT_EQ(instance.constraint_count(), 0U);
    EXPECT_FALSE(instance.weighted());
  }
}

TEST(InstanceApi, TakesWhatIsOddButMeaningful) {
  Instance instance;
  instance.add_variables(3);
  EXPECT_EQ(instance.at_most(std::size_t{1} << 32U, {{0, 1}, {1, 1}}), 0U);
  EXPECT_EQ(instance.sum_at_most(std::size_t{1} << 32U, {0, 1}), 1U);
  instance.forbid_tuples({0, 1}, {});
  instance.add_clause({1, -1});
  EXPECT_EQ(brute_force(system_of(instance)).holds, 1);

  Instance copy = instance;
  copy.add_clause({1, 1, -2});
  copy.set_weights(1, {1, 3});
  EXPECT_EQ(brute_force(system_of(copy)).fails, 0.375L);
  EXPECT_EQ(instance.constraint_count(), 4U);
  EXPECT_FALSE(instance.weighted());
}

}  // namespace
}  // namespace lllcount::testing
