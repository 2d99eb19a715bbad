// The account of delta: what the bounds are made with adds up to delta, and no bound is tighter than its share allows.
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "api/on_runtime.hpp"
#include "bitslice/confidence_sequence.hpp"
#include "queries/marginals/frequencies.hpp"
#include "support/logged.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

double delta_spent(const Logged& log) {
  double sum = 0;
  for (const std::string& line : log.with("may miss with probability")) sum += std::stod(line.substr(line.rfind(' ')));
  return sum;
}

constexpr double kPrinted = 1 + 1e-8;  // The log has nine digits.

TEST(Delta, ANamedMethodSpendsAllOfItAndNoMore) {
  for (const Method method : {Method::randomized, Method::plain, Method::annealing}) {
    const double skew = method == Method::randomized ? 0.1 : 0.7;
    const Instance instance = random_instance(
        2, {.variables = 12, .constraints = 9, .min_width = 3, .weighted = true, .skew = skew, .monotone = true});
    Logged log;
    EXPECT_EQ(count(instance, {.epsilon = method == Method::randomized ? 1e-3 : 0.01, .delta = 0.04, .method = method},
                    log.runtime)
                  .status,
              Status::ok);
    EXPECT_LE(delta_spent(log), 0.04 * kPrinted);
    EXPECT_GE(delta_spent(log), 0.039);
  }
}

TEST(Delta, MethodsAndRoundsShareIt) {
  int shared = 0;
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    const Instance instance = random_instance(
        seed, {.variables = 24, .constraints = 14 + seed, .min_width = 2, .monotone = seed % 2 == 0, .window = 5});
    Logged log(without_exact_counting());
    std::ignore = count(instance, {.epsilon = 0.02, .delta = 0.2, .seed = seed}, log.runtime);
    EXPECT_LE(delta_spent(log), 0.2 * kPrinted) << seed;
    shared += log.with("may miss").size() > 2 ? 1 : 0;
  }
  EXPECT_GE(shared, 5);
}

TEST(Delta, TheCountsBehindAMarginalShareIt) {
  const Instance instance = random_instance(3, {.variables = 8, .constraints = 6, .max_domain = 3});
  for (const std::optional<Variable> only : {std::optional<Variable>(0), std::optional<Variable>()}) {
    Logged log;
    std::ignore =
        variable_marginals(instance, only, {.epsilon = 0.05, .delta = 0.1, .method = Method::plain}, log.runtime);
    EXPECT_LE(delta_spent(log), 0.1 * kPrinted);
    EXPECT_GE(delta_spent(log), 0.099);
  }
}

// If the mean were the upper bound u, n draws of 0 would have the probability (1 - u)^n. No valid bound leaves that
// above its delta. These bounds come within a factor 3 of that limit, so they cannot hide a delta that is 4 times too
// large.
TEST(Delta, AConfidenceSequenceIsNoTighterThanDrawsOfZeroAllow) {
  constexpr double kDraws = 1000;
  for (const double delta : {0.2, 0.05}) {
    bitslice::ConfidenceSequence upper(bitslice::ConfidenceSequence::Side::upper, delta, 1);
    bitslice::Histogram zeros;
    zeros.add(-kInfinity, kDraws);
    upper.add(zeros, 1e6);
    const double miss = std::pow(1 - std::exp(upper.ln_bound()), kDraws);
    EXPECT_LE(miss, delta);
    EXPECT_GE(miss, delta / 3);
  }
}

// The stakes share delta equally, and each may lose it only once its capital has grown by their number over delta.
TEST(Delta, FrequenciesNeedTheCapitalThatVillesInequalityAsks) {
  constexpr double kDraws = 1000;
  constexpr double kDelta = 0.05;
  constexpr double kOnlyStake = 0.7;
  const double radius = queries::MeanBound(kDelta, 0.4).radius(kDraws, 0);
  const double capital = std::pow(1 + kOnlyStake * radius, kDraws);
  EXPECT_GE(capital, 1 / kDelta);
  EXPECT_LE(capital, 1.1 / kDelta);

  // Two Boolean variables have four ends.
  Instance instance;
  instance.add_variables(2);
  queries::Frequencies frequencies(InstanceAccess::system(instance), true, {0, 1}, 0.4, 4 * kDelta);
  const Runtime runtime;
  StopPoll poll(runtime);
  for (int draw = 0; draw < kDraws; ++draw) frequencies.add(std::vector<Value>{0, 0}, poll);
  std::vector<Estimate> found;
  frequencies.estimate(0, found);
  EXPECT_NEAR(found[1].upper, radius, 1e-9);
}

}  // namespace
}  // namespace lllcount::testing
