// Arithmetic circuits against brute force: their values under new weights, and their derivatives.
#include <gtest/gtest.h>

#include <lllcount/lllcount.hpp>

#include "engine/exact/checks.hpp"
#include "exact/compiler.hpp"
#include "exact/derivatives.hpp"

namespace lllcount::testing {
namespace {

Instance circuit_instance(std::uint64_t seed) {
  return random_instance(seed, {.variables = 7,
                                .constraints = 2 + seed % 9,
                                .min_width = 1 + seed % 3,
                                .max_domain = 2 + seed % 2,
                                .weighted = true,
                                .skew = 0.6,
                                .all_kinds = seed % 4 < 2});
}

long double truth_of(const Instance& instance, bool fails) {
  const Truth truth = brute_force(system_of(instance));
  return fails ? truth.fails : truth.holds;
}

// The probability that the event happens and the variable takes the value.
long double truth_with(Instance instance, bool fails, Setting setting) {
  const double prior = system_of(instance).variables.probability(setting.variable, setting.value);
  std::vector<double> weights(instance.domain_size(setting.variable));
  weights[setting.value] = 1;
  instance.set_weights(setting.variable, weights);
  return prior * truth_of(instance, fails);
}

void expect_derivatives(const ArithmeticCircuit& circuit, const Instance& instance, bool fails,
                        const Runtime& runtime) {
  const System& system = system_of(instance);
  const Derivatives derivatives(circuit, system.variables, runtime);
  const Variable variable = system.literals.back().variable;
  std::vector<ExtendedFloat> weights;
  derivatives.marginal_of(variable, weights);
  const ExtendedFloat total = std::accumulate(weights.begin(), weights.end(), ExtendedFloat());
  for (const Value value : id_range(0, weights.size())) {
    const long double truth = truth_with(instance, fails, {variable, value}) / truth_of(instance, fails);
    EXPECT_LE(std::abs((weights[value] / total).value() - truth), 2 * derivatives.roundoffs() * kRoundoff * truth);
  }
}

TEST(ArithmeticCircuit, IsEvaluatedAndDifferentiatedUnderNewWeights) {
  int checked = 0;
  for (std::uint64_t seed = 1; seed <= 160 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const bool fails = seed % 5 < 2;
    const Runtime runtime({.threads = 1}, nullptr,
                          {.most_rows = seed % 7 < 3 ? 1U : 1000U});  // By search, or by elimination.
    Instance instance = circuit_instance(seed);
    CircuitCompiler compiler(system_of(instance), {.is_smooth = true}, fails, runtime);
    ASSERT_EQ(compiler.add({}, all_of(instance), kNoBudget), CircuitCompiler::Ending::finished);
    EXPECT_NEAR(compiler.probability().value(), static_cast<double>(truth_of(instance, fails)), 1e-14);
    if (compiler.probability().is_zero()) continue;
    ArithmeticCircuit circuit = std::move(compiler).finish();
    expect_derivatives(circuit, instance, fails, runtime);

    for (const Variable variable : id_range(0, instance.variable_count())) {
      std::vector<double> weights(instance.domain_size(variable), 1);
      weights[(seed + variable) % weights.size()] = variable == seed % 7 ? 0 : variable % 2 == 0 ? 1e-25 : 3;
      instance.set_weights(variable, weights);
    }
    const long double truth = truth_of(instance, fails);
    EXPECT_LE(std::abs(circuit.evaluate(system_of(instance).variables, runtime).value() - truth), 1e-13 * truth);
    if (truth == 0) continue;
    expect_derivatives(circuit, instance, fails, runtime);
    ++checked;
  }
  EXPECT_GE(checked, 100);
}

TEST(ArithmeticCircuit, AnEventThatDoesNotFinishLeavesNothingBehind) {
  const Instance instance = random_instance(1, {.variables = 30, .constraints = 90, .min_width = 3});
  const Runtime runtime;
  CircuitCompiler compiler(system_of(instance), {}, false, runtime);
  EXPECT_EQ(compiler.add({}, all_of(instance), 2e5), CircuitCompiler::Ending::out_of_steps);
  const std::array<ConstraintId, 1> one{0};
  EXPECT_EQ(compiler.add({}, one, kNoBudget), CircuitCompiler::Ending::finished);
  ArithmeticCircuit circuit = std::move(compiler).finish();
  EXPECT_LT(circuit.size(), 10U);
  EXPECT_EQ(circuit.evaluate(system_of(instance).variables, runtime).value(),
            1 - std::ldexp(1, -static_cast<int>(system_of(instance).scope(0).size())));
}

// b is true only if it is free, and it is free only if the rare a has happened.
TEST(ArithmeticCircuit, ARareValueKeepsItsRelativePrecision) {
  for (const bool as_failure : {false, true}) {
    Instance instance;
    instance.add_variables(3);
    instance.set_weights(0, {1, 1e-40});
    instance.add_clause(as_failure ? std::vector{-1} : std::vector{1, -2});
    instance.add_clause(as_failure ? std::vector{2, -3} : std::vector{1, 3});
    instance.set_counts_failures(as_failure);
    const VariableMarginals found = variable_marginals(instance);
    const Estimate rare = found.variables[1].values[1];
    EXPECT_EQ(found.guarantee, Guarantee::exact);
    EXPECT_NEAR(rare.estimate, 2e-40, 1e-52);
    EXPECT_LT(rare.upper - rare.lower, 1e-50);
  }
}

}  // namespace
}  // namespace lllcount::testing
