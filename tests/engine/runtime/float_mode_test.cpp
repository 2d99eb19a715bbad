// No floating-point mode of the caller changes an answer, and no call changes the mode.

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cfenv>
#include <cmath>
#include <iostream>
#include <lllcount/lllcount.hpp>
#include <numeric>
#include <sstream>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace lllcount::testing {
namespace {

struct Mode {
  const char* name;
  void (*enter)();
};

constexpr Mode kModes[] = {
    {"upward", [] { std::fesetround(FE_UPWARD); }},
    {"downward", [] { std::fesetround(FE_DOWNWARD); }},
    {"toward_zero", [] { std::fesetround(FE_TOWARDZERO); }},
#ifdef __GLIBC__
    {"traps", [] { feenableexcept(FE_ALL_EXCEPT); }},
#endif
#ifdef __SSE2__
    {"flush_to_zero", [] { _mm_setcsr(_mm_getcsr() | 0x8000U); }},
    {"denormals_are_zero", [] { _mm_setcsr(_mm_getcsr() | 0x40U); }},
    {"denormals_trap", [] { _mm_setcsr(_mm_getcsr() & ~0x100U); }},
#endif
};

std::vector<int> current_mode() {
  std::vector<int> mode{std::fegetround()};
#ifdef __GLIBC__
  mode.push_back(fegetexcept());
#endif
#ifdef __SSE2__
  mode.push_back(static_cast<int>(_mm_getcsr() & ~0x3FU));
#endif
  return mode;
}

// Answers as integers, which the test can handle in any mode.
using Bits = std::vector<std::uint64_t>;

void append(Bits& bits, const Estimate& value) {
  for (const double part : {value.estimate, value.lower, value.upper})
    bits.push_back(std::bit_cast<std::uint64_t>(part));
}

// Its probability of failure is a subnormal number.
Instance long_clause() {
  Instance instance;
  instance.add_variables(1050);
  std::vector<int> literals(1050);
  std::iota(literals.begin(), literals.end(), 1);
  instance.add_clause(literals);
  return instance;
}

Instance built_with_odd_weights() {
  Instance instance;
  instance.add_variables(40, 3);
  instance.set_weights(0, {3e-310, 1e-311, 7e-312});
  for (Variable variable = 1; variable < 40; ++variable) instance.set_weights(variable, {0.7, 0.1, 0.03});
  instance.sum_at_most(5, {7, 8, 9});
  for (Variable first = 0; first < 37; ++first) instance.forbid({{first, 1}, {first + 1, 2}, {first + 3, 1}});
  return instance;
}

Instance generated_and_read() {
  std::ostringstream text;
  generate(text, "runs", {"9000", "9", "0.3"});
  return read_text(text.str());
}

Bits every_answer() {
  Bits bits;
  for (const Instance& instance : {long_clause(), built_with_odd_weights(), generated_and_read()}) {
    bits.push_back(instance.weighted() ? 1 : 0);
    for (const Method method : {Method::exact, Method::deterministic, Method::randomized}) {
      const Result result = count(instance, {.method = method});
      for (const Estimate& value : {result.ln_probability, result.failure_probability, result.log10_count}) {
        append(bits, value);
      }
    }
    append(bits, marginal(instance, 0).probability);
    bits.push_back(std::bit_cast<std::uint64_t>(inspect(instance).figures.mass));
  }
  for (const Marginal& each : marginals(built_with_odd_weights())) append(bits, each.probability);
  return bits;
}

class FloatMode : public ::testing::TestWithParam<Mode> {
 protected:
  void TearDown() override { std::fesetenv(FE_DFL_ENV); }

  // Returns the result in the standard mode.
  template <class Work>
  static auto in_mode(const Work& work) {
    std::feclearexcept(FE_ALL_EXCEPT);
    GetParam().enter();
    const std::vector<int> before = current_mode();
    auto result = work();
    const std::vector<int> after = current_mode();
    std::fesetenv(FE_DFL_ENV);
    EXPECT_EQ(after, before);
    return result;
  }
};

TEST_P(FloatMode, ChangesNoBit) {
  const Bits expected = every_answer();
  EXPECT_EQ(in_mode(every_answer), expected);
  const Estimate failure = in_mode([] { return count(long_clause()); }).failure_probability;
  EXPECT_LE(failure.lower, std::ldexp(1.0, -1050));
  EXPECT_GE(failure.upper, std::ldexp(1.0, -1050));
}

// An arena hands the mode in which it was made to its threads. The callbacks enter that mode too.
void count_in_the_hosts_arena(const Mode& mode) {
  const tbb::global_control enough(tbb::global_control::max_allowed_parallelism, 4096);
  const std::vector<int> standard = current_mode();
  std::atomic<int> calls = 0;
  std::atomic<int> in_other_modes = 0;
  const auto meddle = [&] {
    ++calls;
    if (current_mode() != standard) ++in_other_modes;
    mode.enter();
  };
  Instance instance;
  instance.add_variables(2004);
  for (Variable first = 0; first < 2000; ++first) {
    instance.add_oracle({first, first + 1, first + 2, first + 3}, [&](std::span<const Value> values) {
      meddle();
      return std::ranges::count(values, 0U) > 0;
    });
  }
  const Options options{.resources = {.on_progress = [&](const Progress& /*progress*/) { meddle(); }}};
  const Result expected = count(instance, options);
  std::feclearexcept(FE_ALL_EXCEPT);
  mode.enter();
  tbb::task_arena arena(tbb::this_task_arena::max_concurrency() + 1);
  const Result inside = arena.execute([&] { return count(instance, options); });
  std::fesetenv(FE_DFL_ENV);
  std::cerr << "same bound: " << (inside.ln_probability.lower == expected.ln_probability.lower)
            << ", tabulated twice: " << (calls > 2 * 2000 * 16) << ", calls in other modes: " << in_other_modes;
  std::_Exit(0);
}

// In a new process, because oneTBB itself traps on the exception flags that other tests leave in its threads.
TEST_P(FloatMode, ReachesNeitherTheHostsThreadsNorCallbacks) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(count_in_the_hosts_arena(GetParam()), ::testing::ExitedWithCode(0),
              "^same bound: 1, tabulated twice: 1, calls in other modes: 0$");
}

TEST_P(FloatMode, IsBackAfterAnError) {
  const auto refuses = [](const std::function<void()>& call) {
    try {
      call();
    } catch (const Error&) {
      return true;
    }
    return false;
  };
  Instance instance = long_clause();
  EXPECT_TRUE(in_mode([&] {
    return refuses([&] {
             instance.set_weights(0, {1, NAN});
           }) &&
           refuses([&] {
             instance.set_weights(0, {1, 1e-320});
           }) &&
           refuses([&] {
             instance.add_oracle(
                 {0}, [](auto /*values*/) { return true; }, NAN);
           }) &&
           refuses([&] { (void)marginals(instance, {.epsilon = NAN}); }) &&
           refuses([&] { (void)read_text("p cnf 1 1\nc p weight 1 1e-999 0\n1 0\n"); });
  }));
}

INSTANTIATE_TEST_SUITE_P(Modes, FloatMode, ::testing::ValuesIn(kModes),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace lllcount::testing
