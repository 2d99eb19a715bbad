// What the exact counter's tests share.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "exact/exact.hpp"
#include "support/brute_force.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {

inline constexpr double kNoBudget = kInfinity;

inline const System& system_of(const Instance& instance) { return InstanceAccess::system(instance); }

inline std::vector<ConstraintId> all_of(const Instance& instance) {
  std::vector<ConstraintId> ids(instance.constraint_count());
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

// The claimed rounding bound is the tolerance; brute force itself is good to a small part of one roundoff.
inline void expect_within_rounding(const ExactProbability& probability, const Truth& truth) {
  const long double tolerance = (probability.roundoffs + 0.1) * kRoundoff;
  EXPECT_LE(std::abs(probability.happens.value() - truth.holds), tolerance * truth.holds);
  EXPECT_LE(std::abs(probability.fails.value() - truth.fails), tolerance * truth.fails);
  EXPECT_LT(probability.roundoffs, 1e4);
  const long double neg_log = truth.fails < 0.5L ? -std::log1p(-truth.fails) : -std::log(truth.holds);
  EXPECT_LE(probability.neg_log().lower.value(), neg_log);
  EXPECT_GE(probability.neg_log().upper.value(), neg_log);
}

// The same variables, each with weight 1 wherever it had any.
inline System with_unit_weights(const System& system) {
  System result = system;
  for (Variable variable = 0; variable < system.variables.size(); ++variable) {
    std::vector<double> weights;
    for (const double probability : system.variables.probabilities(variable))
      weights.push_back(probability > 0 ? 1 : 0);
    result.variables.set_distribution(variable, result.variables.intern(weights));
  }
  return result;
}

inline long double live_assignments(const System& unit_system) {
  std::vector<bool> named(unit_system.variables.size());
  long double product = 1;
  for (const Literal literal : unit_system.literals) {
    if (!named[literal.variable])
      product *= unit_system.variables.total_of(unit_system.variables.distribution_of(literal.variable)).value();
    named[literal.variable] = true;
  }
  return product;
}

inline Instance runs(int length, int run) {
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
inline mpz_class strings_without_run(int length, int run) {
  std::vector<mpz_class> by_run(static_cast<std::size_t>(run));
  by_run.front() = 1;
  for (int i = 0; i < length; ++i) {
    by_run.insert(by_run.begin(), std::accumulate(by_run.begin(), by_run.end(), mpz_class()));
    by_run.pop_back();
  }
  return std::accumulate(by_run.begin(), by_run.end(), mpz_class());
}

}  // namespace lllcount::testing
