// The tests of a tree's neighbours, bit-sliced and plain.
#include "methods/two_tree/survival.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <lllcount/lllcount.hpp>

#include "base/hash.hpp"
#include "lll/neighbours.hpp"
#include "support/analysed.hpp"
#include "support/brute_force.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

// The definition in sliced.hpp, one sample at a time, on Random123's Philox.
std::uint64_t plain_survivors(const SlicedTests& tests, SlicedSeed seed, std::uint32_t samples) {
  const r123::Philox4x32::key_type key{
      {static_cast<std::uint32_t>(seed.key), static_cast<std::uint32_t>(seed.key >> 32U)}};
  const auto happens = [&](const SlicedTests::Range& range, std::uint32_t sample) {
    if (range.variable == SlicedTests::kGiven) {
      return (tests.given[range.from * SlicedTests::words_for(samples) + sample / 64] >> sample % 64 & 1U) != 0;
    }
    std::uint64_t number = 0;
    for (std::uint32_t plane = 0; plane < 64; ++plane) {
      const auto words =
          r123::Philox4x32()({{plane / 2 * 8 + sample / 64 % 8, range.variable, sample / 512, seed.nonce}}, key);
      number = number << 1U | (words[plane % 2 * 2 + sample % 64 / 32] >> sample % 32 & 1U);
    }
    return range.from <= number && number <= range.through;
  };
  std::uint64_t survivors = 0;
  for (std::uint32_t sample = 0; sample < samples; ++sample) {
    bool survives = true;
    auto first = tests.events.begin();
    for (const SlicedTests::Test test : tests.tests) {
      const auto last = tests.events.begin() + test.end;
      if (std::count_if(first, last, [&](std::uint32_t at) { return happens(tests.ranges[at], sample); }) >= test.need)
        survives = false;
      first = last;
    }
    survivors += survives ? 1 : 0;
  }
  return survivors;
}

TEST(Sliced, EveryInstructionSetMatchesThePlainDefinition) {
  constexpr std::uint64_t kAll = ~std::uint64_t{0};
  SlicedTests tests;
  tests.ranges = {{0, 0, kAll / 2},    {0, kAll / 2 + 1, kAll},     {1, kAll / 3, kAll / 7 * 5}, {2, 0, kAll / 10},
                  {3, kAll / 5, kAll}, {SlicedTests::kGiven, 0, 0}, {SlicedTests::kGiven, 1, 0}, {4, 0, kAll / 20},
                  {5, 0, kAll / 30}};
  tests.events = {0, 2, 1, 3, 4, 2, 3, 2, 4, 5, 6, 3, 7, 8, 0, 1, 4, 4, 5, 6, 6};
  tests.tests = {{2, 2}, {5, 3}, {7, 2}, {12, 3}, {14, 1}, {21, 5}};
  for (const std::uint32_t samples : {1U, 63U, 64U, 200U, 512U, 1300U}) {
    tests.given.resize(2 * SlicedTests::words_for(samples));
    for (std::size_t word = 0; word < tests.given.size(); ++word) tests.given[word] = scramble(word + 1);
    const SlicedSeed seed{scramble(samples), samples};
    const std::uint64_t expected = plain_survivors(tests, seed, samples);
    EXPECT_TRUE(samples == 1 || (expected > samples / 8 && expected < samples / 2));
    for (const SlicedKernel kernel : sliced_kernels()) EXPECT_EQ(kernel(tests, seed, samples), expected);
  }
}

TEST(Survival, SlicedAndPlainTestsMatchBruteForce) {
  constexpr std::uint64_t kSamples = 6000;
  const std::array shapes{
      Shape{.variables = 7, .max_domain = 4, .weighted = true, .skew = 0.7},
      Shape{.variables = 7, .constraints = 4, .min_width = 3, .max_domain = 4, .weighted = true, .all_kinds = true},
      Shape{.variables = 9, .constraints = 4, .min_width = 4, .max_width = 7, .skew = 0.5, .all_kinds = true},
      Shape{.variables = 7, .constraints = 4, .colors = 3},
      Shape{.variables = 6, .constraints = 4, .colors = 4, .blemishes = 2}};
  int telling = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    const Analysed at(random_instance(seed, shapes.at(seed % shapes.size())), {.rearrange = false});
    if (at.simplified.contradictory || at.problem.size() == 0) continue;
    const std::array<ConstraintId, 1> tree{0};
    std::vector<ConstraintId> free;
    NeighbourScanner scanner(at.problem);
    for (const auto& neighbour : scanner.scan(0)) free.push_back(neighbour.key);
    const System& system = at.problem.system();
    const auto truth = static_cast<double>(brute_event(system, tree, free).holds / brute_event(system, tree, {}).holds);
    const double tolerance = 4.5 * std::sqrt(std::max(truth * (1 - truth), 0.0) * kSamples) + 1;
    Stream stream(seed);
    const std::optional<std::uint64_t> sliced = Slicer(at.problem, at.runtime).count(0, free, kSamples, stream);
    ASSERT_TRUE(sliced);
    EXPECT_NEAR(static_cast<double>(sliced.value_or(0)), truth * kSamples, tolerance);
    const std::uint64_t plain = SurvivalTest(at.problem, at.runtime).count_plainly(tree, free, kSamples, stream);
    EXPECT_NEAR(static_cast<double>(plain), truth * kSamples, tolerance);
    telling += truth > 0.05 && truth < 0.95 ? 1 : 0;
  }
  EXPECT_GT(telling, 100);
}

TEST(Survival, TestsPlainlyWhereTalliesWouldCostMore) {
  Instance instance;
  instance.add_variables(3, 1000);
  instance.sum_at_most(1500, {0, 1});
  instance.sum_at_most(1500, {1, 2});
  const Analysed at(instance, {.rearrange = false});
  const std::array<ConstraintId, 1> tree{0};
  const std::array<ConstraintId, 1> free{1};
  Stream stream(1);
  EXPECT_FALSE(Slicer(at.problem, at.runtime).count(0, free, 10'000, stream));
  // The shared value has a density that rises evenly from 500 on, so the other sum holds with probability 2 / 3.
  EXPECT_NEAR(static_cast<double>(SurvivalTest(at.problem, at.runtime).count(tree, free, 10'000, stream)), 6667, 220);
}

}  // namespace
}  // namespace lllcount::testing
