#include "methods/strips/strips.hpp"

#include <gtest/gtest.h>

#include <lllcount/lllcount.hpp>
#include <random>

#include "support/analysed.hpp"
#include "support/chains.hpp"

namespace lllcount::testing {
namespace {

constexpr unsigned kSpan = 5;

// Constraints on a sliding window of variables that each have their own weights.
Instance chain(unsigned length, double rare, bool is_mixed, unsigned seed) {
  std::mt19937 random(seed);
  Instance instance;
  instance.add_variables(length + kSpan);
  for (Variable variable = 0; variable < length + kSpan; ++variable) {
    instance.set_weights(variable, {1, rare * (0.5 + static_cast<double>(random() % 1000) / 1000)});
  }
  for (Variable first = 0; first < length; ++first) {
    std::vector<Setting> settings;
    for (Variable variable = first; variable < first + kSpan; ++variable) {
      if (random() % 5 != 0 || settings.size() + (first + kSpan - variable) <= 3) settings.push_back({variable, 1});
    }
    if (is_mixed && settings.size() > 3 && random() % 2 == 0) settings.front().value = 0;
    is_mixed&& settings.size() == kSpan ? instance.at_most(3, settings) : instance.forbid(settings);
  }
  return instance;
}

NegLog in_strips(const Analysed& at, std::size_t length, double steps_each) {
  const Target whole{0, at.problem.asserted, 0, {}};
  NegLog neg_log;
  for (std::size_t index = 0; index < Blocks(whole.size(), length).count(); ++index) {
    strips::Strip strip(at.problem, whole, length, index, at.runtime);
    neg_log += strip.seam(steps_each).neg_log + strip.interior(steps_each).neg_log;
  }
  return neg_log;
}

// Short strips make seams meet each other, and small budgets bring in the closed form.
TEST(Strips, HoldTheTransferMatrixValue) {
  int tight = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    const Analysed at(chain(40, seed % 3 == 0 ? 0.3 : 0.1, seed % 2 == 1, seed), {.rearrange = false});
    if (!at.has_witness()) continue;
    const double truth = -banded_ln_probability(at.instance, kSpan);
    double naive = 0;
    for (const Local& local : at.problem.locals) naive -= std::log1p(-local.probability);
    for (const std::size_t length : {1U, 3U, 7U, 20U, 40U}) {
      for (const double steps_each : {1e5, 60.0}) {
        const NegLog neg_log = in_strips(at, length, steps_each);
        EXPECT_LE(neg_log.lower.value(), truth * (1 + 1e-12)) << seed << ' ' << length;
        EXPECT_GE(neg_log.upper.value(), truth * (1 - 1e-12)) << seed << ' ' << length;
        if (length < 40 && neg_log.width().value() < std::abs(naive - truth) / 4) ++tight;
      }
    }
  }
  EXPECT_GT(tight, 100);
}

// In a chain of pairs, what lies beyond the rim still moves a seam's probability by far more than rounding does.
TEST(Strips, AllowForWhatLiesBeyondTheRim) {
  const Grid line{61, 1, 2, 1, 0.25};
  const Analysed at(line.instance(), {.rearrange = false});
  const NegLog neg_log = in_strips(at, 20, 1e5);
  EXPECT_LE(neg_log.lower.value(), -line.ln_probability());
  EXPECT_GE(neg_log.upper.value(), -line.ln_probability());
  EXPECT_LT(neg_log.width().value(), 0.02);
  EXPECT_GT(std::abs((neg_log.lower + neg_log.upper).value() / 2 + line.ln_probability()), 1e-7);
}

// Expanding the marginals of a chain this long takes terms; strips take none beyond the forecasts.
TEST(Strips, CertifyALongChainWithoutExpandingIt) {
  constexpr unsigned kLength = 33'000;
  constexpr unsigned kRun = 8;
  Instance instance;
  instance.add_variables(kLength + kRun - 1);
  std::array<double, kRun> by_run{1};
  double truth = 0;
  for (Variable part = 0; part < instance.variable_count(); ++part) {
    const double fails = 0.35 + 0.1 * std::fmod(part * std::numbers::phi, 1.0);
    instance.set_weights(part, {1 - fails, fails});
    const double holds = 1 - by_run.back() * fails;
    for (unsigned run = kRun; run-- > 0;) by_run[run] = (run > 0 ? by_run[run - 1] * fails : 1 - fails) / holds;
    truth += std::log(holds);
  }
  for (Variable first = 0; first < kLength; ++first) {
    std::vector<Setting> run;
    for (Variable part = first; part < first + kRun; ++part) run.push_back({part, 1});
    instance.forbid(run);
  }
  Options options{.epsilon = 0.002, .method = Method::deterministic};
  const Result result = count(instance, options);
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_EQ(result.guarantee, Guarantee::certified);
  EXPECT_LE(result.ln_probability.lower, truth);
  EXPECT_GE(result.ln_probability.upper, truth);
  EXPECT_LT(result.effort.terms, 4 * kLength);
  options.resources.threads = 1;
  EXPECT_EQ(count(instance, options).ln_probability.lower, result.ln_probability.lower);
}

}  // namespace
}  // namespace lllcount::testing
