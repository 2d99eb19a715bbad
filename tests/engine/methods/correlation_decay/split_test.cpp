// Expansions and passes that are cut into tasks give the same bits and steps, whoever runs those.
#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <array>
#include <tuple>

#include "methods/correlation_decay/passes.hpp"
#include "support/analysed.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"
#include "support/task_counts.hpp"

namespace lllcount::testing {
namespace {

constexpr auto kUnlimited = ~std::uint64_t{0};
constexpr std::size_t kCacheBytes = 1U << 22U;

auto all_of(const Expansion& expansion) {
  return std::tuple(expansion.ratio.lower, expansion.ratio.upper, expansion.steps, expansion.terms);
}

struct Heavy {
  const char* name;
  Shape shape;
  Policy policy;
  double sharpness;
};

void PrintTo(const Heavy& heavy, std::ostream* out) { *out << heavy.name; }

constexpr Shape kClauses{.variables = 60, .constraints = 40, .min_width = 4, .max_width = 5, .window = 7};
constexpr Shape kMonotone{
    .variables = 60, .constraints = 60, .min_width = 3, .max_width = 5, .monotone = true, .window = 8};
constexpr Shape kColors{.variables = 40, .constraints = 40, .min_width = 3, .window = 4, .colors = 5, .blemishes = 4};
constexpr Shape kKinds{
    .variables = 50, .constraints = 50, .min_width = 3, .skew = 0.2, .monotone = true, .all_kinds = true, .window = 6};
const std::array kHeavy{Heavy{"atoms_in_turn", kClauses, Policy::assign_in_turn, 1e5},
                        Heavy{"atoms_at_once", kClauses, Policy::assign_at_once, 1e5},
                        Heavy{"monotone", kMonotone, Policy::assign_at_once, 1e5},
                        Heavy{"colors_in_turn", kColors, Policy::assign_in_turn, 1e6},
                        Heavy{"kinds_at_once", kKinds, Policy::assign_at_once, 1e6},
                        Heavy{"two_trees", kKinds, Policy::two_tree, 1e6}};

class SplitExpansion : public ::testing::TestWithParam<Heavy> {
 protected:
  Expansion expand(Runtime& runtime, std::uint32_t tasks, std::uint64_t step_limit = kUnlimited,
                   std::size_t cache_bytes = kCacheBytes) {
    ExpansionCache memory(at_.problem, cache_bytes, false, runtime);
    return MarginalBounder(at_.problem, memory, runtime)
        .bound({root_, at_.problem.asserted, GetParam().sharpness, step_limit, tasks}, GetParam().policy);
  }

  [[nodiscard]] long double truth() const {
    const auto span = static_cast<unsigned>(GetParam().shape.window);
    return banded_marginal(at_.problem.system(), span, root_, at_.problem.asserted) /
           at_.problem.locals[root_].probability;
  }

 private:
  tbb::global_control enough_{tbb::global_control::max_allowed_parallelism, 4};
  Analysed at_{random_instance(1, GetParam().shape), {.rearrange = false}};
  ConstraintId root_ = at_.problem.asserted / 2;
};

TEST_P(SplitExpansion, HoldsTheTruthWithTheSameBitsOnAnyThreads) {
  Expansion split;
  const TaskCounts counts = task_counts([&](Runtime& runtime) { split = expand(runtime, 64); });
  EXPECT_GT(counts.tasks, 20U);
  EXPECT_GT(counts.splits.at("split.hpp"), 1U);
  EXPECT_LE(split.ratio.lower, truth() * (1 + 1e-13));
  EXPECT_GE(split.ratio.upper, truth() * (1 - 1e-13));
  EXPECT_TRUE(split.ratio.upper < 1 || split.ratio.lower > 1);

  for (const unsigned threads : {2U, 4U}) {
    Runtime runtime({.threads = threads});
    EXPECT_EQ(all_of(expand(runtime, 64, kUnlimited, threads == 2 ? 0 : kCacheBytes)), all_of(split));
  }
  Runtime runtime;
  EXPECT_LT(split.ratio.width(), 2 * expand(runtime, 1).ratio.width());
}

TEST_P(SplitExpansion, PassesItsLimitOnlyIfAllTasksTogetherDo) {
  Runtime runtime({.threads = 4});
  const Expansion whole = expand(runtime, 64);
  EXPECT_EQ(all_of(expand(runtime, 64, whole.steps)), all_of(whole));
  for (const std::uint64_t limit : {whole.steps - 1, whole.steps / 8, std::uint64_t{50}}) {
    const Expansion cut = expand(runtime, 64, limit);
    EXPECT_GT(cut.steps, limit);
    EXPECT_TRUE(cut.ratio.lower <= truth() && truth() <= cut.ratio.upper);
  }
}

INSTANTIATE_TEST_SUITE_P(Deterministic, SplitExpansion, ::testing::ValuesIn(kHeavy));

// One forecast and one pass over a lattice, whose split marginals go through the cache.
struct Pass {
  Pass(const Problem& problem, Runtime& runtime, std::size_t cache_bytes, double expected_steps) {
    ExpansionCache memory(problem, cache_bytes, true, runtime);
    Passes passes(problem, {0, problem.asserted, 0, {}}, memory, bounds, effort, runtime);
    const Refinement refinement{{0, true}, passes.idle_threshold() / 300, 8};
    steps = passes.forecast(refinement, kInfinity).value().steps;
    passes.over_all(refinement, refinement, 1, expected_steps);
  }

  NegLog bounds = NegLog::unknown();
  Effort effort;
  double steps = 0;
};

TEST(SplitPass, TakesAsManyTasksAsItsCostWarrantsAndKeepsItsBits) {
  const Grid grid{400, 4, 2, 2, 0.2};
  const Analysed at(grid.instance());
  const auto tasks_for = [&](double steps) {
    return task_counts([&](Runtime& runtime) { Pass(at.problem, runtime, kCacheBytes, steps); }).widest;
  };
  EXPECT_LT(tasks_for(0), at.problem.size() / 4);
  EXPECT_GE(tasks_for(1e12), at.problem.size());

  Runtime one({.threads = 1});
  const Pass alone(at.problem, one, kCacheBytes, 1e12);
  EXPECT_GT(alone.effort.cache_hits, alone.effort.cache_misses);
  EXPECT_TRUE(alone.bounds.lower <= -grid.ln_probability() && -grid.ln_probability() <= alone.bounds.upper);
  EXPECT_LT(alone.bounds.upper.value(), -grid.naive_ln_probability());
  for (const std::size_t bytes : {std::size_t{0}, kCacheBytes}) {
    Runtime two({.threads = 2});
    const Pass together(at.problem, two, bytes, 1e12);
    EXPECT_TRUE(together.bounds.lower == alone.bounds.lower && together.bounds.upper == alone.bounds.upper);
    EXPECT_EQ(together.steps, alone.steps);
    EXPECT_EQ(together.effort.terms, alone.effort.terms);
  }
}

}  // namespace
}  // namespace lllcount::testing
