// What the portfolio reports: which bounds may miss, which estimates are proved, and what is known anyway.

#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <functional>
#include <lllcount/lllcount.hpp>
#include <numeric>

#include "queries/count/conclusion.hpp"
#include "schedule/delta_budget.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

Report report_of(const TotalBounds& total, Quantity quantity = Quantity::solutions) {
  Report report;
  conclude(total, {}, quantity, report);
  return report;
}

TEST(Conclusion, CallsSampledBoundsProbabilisticWhateverTheStatus) {
  TotalBounds total;
  total.open.emplace_back(NegLog{1, 2}).infer({1.4, 1.5}, Method::randomized);
  for (const Quantity quantity : {Quantity::solutions, Quantity::failure}) {
    const Report report = report_of(total, quantity);
    EXPECT_EQ(report.status, Status::unknown);
    EXPECT_EQ(report.guarantee, Guarantee::probabilistic);
    EXPECT_FALSE(report.estimate_is_proved);
  }
}

TEST(Conclusion, SetsSamplesAsideWhenCertainBoundsSuffice) {
  TotalBounds total;
  total.open.front().infer({1.04, 1.05}, Method::annealing);
  EXPECT_EQ(report_of(total).method, Method::annealing);
  total.open.front().prove({1, 1.1});
  Report report;
  EXPECT_LE(conclude(total, {}, Quantity::solutions, report).bounds.lower, 1);
  EXPECT_EQ(report.guarantee, Guarantee::certified);
  EXPECT_TRUE(report.estimate_is_proved);
}

TEST(Conclusion, GivesTheBestGuessBetweenDistantEnds) {
  TotalBounds total;
  Bounds& known = total.open.front();
  known.prove({10, 300});
  Report report;
  EXPECT_NEAR(conclude(total, {}, Quantity::solutions, report).estimate.value(), 155, 1e-9);
  known.suggest({40, 0.1}, Method::annealing);
  known.suggest({90, 5}, Method::plain);
  EXPECT_EQ(conclude(total, {}, Quantity::solutions, report).estimate.value(), 40);
  EXPECT_EQ(report.status, Status::partial);
  EXPECT_FALSE(report.estimate_is_proved);
}

TEST(Conclusion, KeepsTheBoundsThatAlwaysHoldWhenASamplerHasMissed) {
  const std::vector<std::function<void(Bounds&)>> misses{[](Bounds& known) {
                                                           known.infer({3.1, 3.2}, Method::plain);
                                                         },
                                                         [](Bounds& known) {
                                                           known.infer({1.1, 1.2}, Method::plain);
                                                           known.infer({1.3, 1.4}, Method::annealing);
                                                         },
                                                         [](Bounds& known) {
                                                           known = Bounds({0.5, 3});
                                                           known.infer({0.6, 0.7}, Method::plain);
                                                           known.prove({1, 3});
                                                         }};
  for (const auto& miss : misses) {
    TotalBounds total;
    Bounds& known = total.open.front();
    known.prove({1, 3});
    miss(known);
    known.infer({2, 2.01}, Method::plain);
    Report report;
    EXPECT_NEAR(conclude(total, {}, Quantity::solutions, report).bounds.width().value(), 2, 1e-9);
    EXPECT_NE((report.reason + report.note).find("miss"), std::string::npos);
    EXPECT_EQ(report.status, Status::partial);
    EXPECT_EQ(report.guarantee, Guarantee::certified);
    EXPECT_NE(report.reason.find("has missed"), std::string::npos);
  }
}

TEST(Conclusion, CallsAnExactResultOkOnlyIfItsBoundsSupportEpsilon) {
  const Grid chain{100'000, 1, 3, 1, 0.6};
  const Result result = count(chain.instance(), {.epsilon = 1e-8, .method = Method::exact});
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_LE(result.epsilon_reached, 1e-8);
  EXPECT_NEAR(result.ln_probability.estimate, chain.ln_probability(), 1e-6);

  const Result finer = count(chain.instance(), {.epsilon = 1e-14, .method = Method::exact});
  EXPECT_EQ(finer.guarantee, Guarantee::exact);
  EXPECT_EQ(finer.status, Status::partial);
  EXPECT_NE(finer.reason.find("rounding"), std::string::npos);

  Instance unweighted;
  unweighted.add_variables(3);
  unweighted.add_clause({1, 2});
  unweighted.add_clause({2, 3});
  const Result in_full = count(unweighted, {.epsilon = 1e-18});
  EXPECT_EQ(in_full.exact_count, "5");
  EXPECT_EQ(in_full.status, Status::ok);
}

TEST(DeltaBudget, NeverHandsOutMoreThanDelta) {
  DeltaBudget risk(0.05);
  risk.share_between(2);
  double taken = risk.take(0.75) + risk.take(1);
  risk.share_between(1);
  taken += risk.take(1);
  EXPECT_NEAR(taken, 0.05, 1e-15);
  EXPECT_LE(taken + risk.take(1), 0.05);
}

// Stopped at its first sign of work, a count has its opening bounds alone.
Result stopped_early(const Instance& instance, Method method) {
  const std::stop_source source;
  Options options{.method = method};
  options.resources.stop = source.get_token();
  options.resources.on_progress = [&](const Progress& progress) {
    if (progress.stage != "analysing") source.request_stop();
  };
  return count(instance, options);
}

TEST(OpeningBounds, KnowTheLikeliestViolationAndThatACountIsAtLeastOne) {
  Instance instance;
  instance.add_variables(40);
  for (int first = 1; first <= 40; ++first) {
    for (int second = 1; second < first; ++second) instance.add_clause({first, second});
  }
  const Result result = stopped_early(instance, Method::annealing);
  EXPECT_EQ(result.count_is_positive, true);
  EXPECT_GE(result.log10_count.lower, 0);
  EXPECT_LE(result.log10_count.lower, std::log10(41));
  EXPECT_GE(result.ln_probability.lower, -40.001 * std::numbers::ln2);
  EXPECT_GE(result.failure_probability.lower, 0.2499);
}

// Random clauses of three literals: too wide to count, and too likely for the expansion.
TEST(Automatic, AnswersASparseInstancePastTheLemmaWithTheSameBitsOnAnyThreads) {
  const Instance instance =
      random_instance(3, {.variables = 400, .constraints = 600, .min_width = 3, .max_width = 3, .monotone = true});
  Options options{.epsilon = 0.1, .delta = 1e-3};
  const Result result = count(instance, options);
  EXPECT_EQ(result.status, Status::ok) << result.reason;
  EXPECT_EQ(result.method, Method::annealing);
  EXPECT_GT(result.ln_probability.lower, 600 * std::log(7.0 / 8) + 1);
  options.resources.threads = 1;
  const Result alone = count(instance, options);
  EXPECT_EQ(alone.ln_probability.lower, result.ln_probability.lower);
  EXPECT_EQ(alone.ln_probability.estimate, result.ln_probability.estimate);
  EXPECT_EQ(alone.ln_probability.upper, result.ln_probability.upper);
}

// The oracle stops the run after a fixed amount of work.
TEST(Anytime, AnEpsilonOutOfReachDoesNotKeepTheFirstResultsFromComing) {
  const std::stop_source source;
  std::atomic<int> calls = 0;
  Instance instance;
  instance.add_variables(25);
  std::vector<Variable> scope(25);
  std::iota(scope.begin(), scope.end(), 0);
  const auto holds = [&](std::span<const Value> values) {
    if (++calls == 1'000'000) source.request_stop();
    return std::ranges::count(values, 1U) <= 12;
  };
  instance.add_oracle(scope, holds, 0.9);
  Options options{.epsilon = 1e-7, .delta = 1e-3};
  options.resources.stop = source.get_token();
  const Result result = count(instance, options);
  EXPECT_EQ(result.status, Status::partial);
  EXPECT_LT(result.epsilon_reached, 0.05);
  EXPECT_LE(result.ln_probability.lower, std::log(0.5));
  EXPECT_GE(result.ln_probability.upper, std::log(0.5));
}

TEST(Marginal, IsRefusedByTheMethodsThatOnlyCount) {
  for (const Method method : {Method::annealing, Method::plain}) {
    const Marginal result = marginal(Grid{9, 1, 3, 1, 0.5}.instance(), 2, {.method = method});
    EXPECT_EQ(result.status, Status::unknown);
    EXPECT_NE(result.reason.find("marginals"), std::string::npos);

    Instance violated;  // Units leave nothing of the constraint that is asked about.
    violated.add_variables(2);
    for (const std::vector<int>& clause : {std::vector{1}, {2}, {-1, -2}}) violated.add_clause(clause);
    EXPECT_EQ(marginal(violated, 2, {.method = method}).probability.upper, 1);
  }
}

}  // namespace
}  // namespace lllcount::testing
