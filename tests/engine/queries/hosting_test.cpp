// The library as a guest: threads, stops, callbacks and errors.

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <cmath>
#include <future>
#include <lllcount/lllcount.hpp>
#include <numeric>

#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

Instance irregular() {
  return random_instance(5, {.variables = 12'000, .constraints = 5000, .min_width = 9, .max_width = 10, .window = 16});
}

std::tuple<double, double, double> bits_of(const Estimate& value) { return {value.estimate, value.lower, value.upper}; }

TEST(Threads, ChangeNoBit) {
  const tbb::global_control enough(tbb::global_control::max_allowed_parallelism, 7);
  const Instance instance = irregular();
  for (const Method method : {Method::automatic, Method::deterministic, Method::randomized, Method::paper_randomized}) {
    Options options;
    options.method = method;
    options.epsilon = 0.02;
    options.paper_samples = 50;
    options.resources.threads = 1;
    const Result alone = count(instance, options);
    const Marginal marginal_alone = marginal(instance, 2500, options);
    EXPECT_NE(alone.status, Status::unknown);
    for (const unsigned threads : {2U, 7U}) {
      options.resources.threads = threads;
      const Result result = count(instance, options);
      EXPECT_EQ(result.threads, threads);
      EXPECT_EQ(bits_of(result.ln_probability), bits_of(alone.ln_probability));
      EXPECT_EQ(result.effort.samples, alone.effort.samples);
      EXPECT_EQ(bits_of(marginal(instance, 2500, options).probability), bits_of(marginal_alone.probability));
    }
  }
}

TEST(Threads, TwoCountsRunAtOnceAndInsideTheHostsArena) {
  const Instance instance = irregular();
  Options options;
  options.method = Method::randomized;
  const Result expected = count(instance, options);
  std::future<Result> beside = std::async(std::launch::async, [&] { return count(instance, options); });
  tbb::task_arena arena(1);
  const Result inside = arena.execute([&] { return count(instance, options); });
  EXPECT_EQ(inside.threads, 1U);
  EXPECT_EQ(arena.max_concurrency(), 1);
  EXPECT_EQ(bits_of(inside.ln_probability), bits_of(expected.ln_probability));
  EXPECT_EQ(bits_of(beside.get().ln_probability), bits_of(expected.ln_probability));
  options.seed = 2;
  EXPECT_NE(count(instance, options).ln_probability.estimate, expected.ln_probability.estimate);
}

TEST(Stop, LeavesValidBoundsInEveryMethod) {
  const Grid grid{2000, 4, 2, 2, 0.15};
  const double truth = grid.ln_probability();
  for (const Method method :
       {Method::deterministic, Method::randomized, Method::paper_randomized, Method::paper_deterministic}) {
    const std::stop_source source;
    Options options;
    options.method = method;
    options.epsilon = method == Method::deterministic ? 1e-13 : 1e-4;
    options.cache_bytes = 0;
    options.resources.stop = source.get_token();
    options.resources.time_limit = std::chrono::seconds(1);  // The published methods report no progress for long.
    options.resources.on_progress = [&](const Progress& progress) {
      if (progress.stage != "analysing") source.request_stop();
    };
    const Result result = count(grid.instance(), options);
    EXPECT_NE(result.status, Status::ok);
    EXPECT_TRUE(result.reason == "stopped on request" || result.reason == "the time limit was reached")
        << result.reason;
    EXPECT_LE(result.ln_probability.lower, truth);
    EXPECT_GE(result.ln_probability.upper, truth);
  }
}

TEST(Stop, BeforeAnythingIsKnownClaimsNothing) {
  Options options;
  options.resources.time_limit = std::chrono::seconds(0);
  const Result result = count(irregular(), options);
  EXPECT_EQ(result.status, Status::unknown);
  EXPECT_EQ(result.guarantee, Guarantee::none);
  EXPECT_EQ(result.failure_probability.lower, 0);
  EXPECT_EQ(result.failure_probability.upper, 1);
  EXPECT_FALSE(result.count_is_positive);
  EXPECT_THROW((void)inspect(irregular(), options.resources), Interrupted);
}

// Even the types that the engine itself catches.
TEST(Callbacks, ExceptionsArriveIntact) {
  for (const std::size_t width : {4U, 30U}) {
    Instance instance;
    instance.add_variables(width);
    std::vector<Variable> scope(width);
    std::iota(scope.begin(), scope.end(), 0);
    Instance other = instance;
    instance.add_oracle(
        scope, [](std::span<const Value>) -> bool { throw std::bad_alloc(); }, 0.01);
    other.add_oracle(
        scope, [](std::span<const Value>) -> bool { throw Interrupted("mine"); }, 0.01);
    EXPECT_THROW((void)count(instance, {.epsilon = 0.001}), std::bad_alloc);
    EXPECT_THROW((void)marginal(other, 0), Interrupted);
    EXPECT_THROW((void)marginals(other), Interrupted);
  }
  Options options;
  options.resources.on_progress = [](const Progress&) { throw std::bad_alloc(); };
  EXPECT_THROW((void)count(irregular(), options), std::bad_alloc);
}

TEST(Options, OutOfRangeAreRefused) {
  const Instance instance;
  for (const double bad : {0.0, 1.0, -0.1, std::nan("")}) {
    Options options;
    options.epsilon = bad;
    EXPECT_THROW((void)count(instance, options), InvalidArgument);
    options = {};
    options.delta = bad;
    EXPECT_THROW((void)count(instance, options), InvalidArgument);
  }
  EXPECT_EQ(count(instance).exact_count, "1");
}

TEST(Refusals, GiveTheFigures) {
  const Instance instance = random_instance(1, {.variables = 200, .constraints = 800, .min_width = 3, .max_width = 3});
  for (const auto& [method, word] : {std::pair{Method::randomized, "load is too high"},
                                     {Method::deterministic, "witness"},
                                     {Method::paper_randomized, "condition"}}) {
    Options options;
    options.method = method;
    const Result result = count(instance, options);
    EXPECT_EQ(result.status, Status::unknown);
    EXPECT_NE(result.reason.find(word), std::string::npos) << result.reason;
    EXPECT_NE(result.reason.find("p = 0.125"), std::string::npos) << result.reason;
  }
}

}  // namespace
}  // namespace lllcount::testing
