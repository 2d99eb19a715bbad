// Single marginals: every policy's interval holds the truth wherever the expansion stops.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <lllcount/lllcount.hpp>
#include <random>

#include "methods/correlation_decay/marginals.hpp"
#include "support/analysed.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

constexpr std::array kPolicies{Policy::assign_in_turn, Policy::assign_at_once, Policy::absorb_likely, Policy::two_tree};
constexpr auto kNoLimit = ~std::uint64_t{0};

struct Family {
  const char* name;
  Shape shape;
  std::uint64_t seeds = 200;
};

void PrintTo(const Family& family, std::ostream* out) { *out << family.name; }

// One marginal whose true ratio is known.
class Known {
 public:
  Known(Analysed& at, ConstraintId root, ConstraintId limit, long double marginal)
      : memory_(at.problem, 1U << 20U, false, at.runtime),
        bounder_(at.problem, memory_, at.runtime),
        root_(root),
        limit_(limit),
        truth_(marginal / brute_marginal(at.problem.system(), root, 0)) {
    expect_holds(at.problem.ratio_bounds(root, limit == root), "the closed form");
  }

  // Checks the bounds at sharpnesses from 1 to `last`, and returns the last ones.
  Interval sharpen(Policy policy, double factor, double last, std::uint64_t step_limit = kNoLimit,
                   std::uint32_t tasks = 1) {
    Interval bounds;
    for (double sharpness = 1; sharpness <= last; sharpness *= factor) {
      const Expansion expansion = bounder_.bound({root_, limit_, sharpness, step_limit, tasks}, policy);
      expect_holds(expansion.ratio, ::testing::PrintToString(std::pair(static_cast<int>(policy), sharpness)));
      if (expansion.steps > step_limit) break;
      bounds = expansion.ratio;
    }
    return bounds;
  }

 private:
  void expect_holds(Interval bounds, const std::string& what) const {
    EXPECT_TRUE(bounds.lower <= truth_ * (1 + 1e-15L) && truth_ * (1 - 1e-15L) <= bounds.upper)
        << what << ": " << truth_ << " is outside [" << bounds.lower << ", " << bounds.upper << "]";
  }

  ExpansionCache memory_;
  MarginalBounder bounder_;
  ConstraintId root_;
  ConstraintId limit_;
  long double truth_;
};

bool excludes_naive(Interval ratio) { return ratio.upper < 1 || ratio.lower > 1; }

const std::array kSmallFamilies{
    Family{"mixed_signs", {.variables = 10, .constraints = 7, .min_width = 4, .max_width = 6}},
    Family{"edge_of_witness", {.variables = 10, .constraints = 6, .min_width = 2, .max_width = 4, .window = 5}, 400},
    Family{"no_witness", {.variables = 8, .constraints = 9, .max_width = 3, .weighted = true}},
    Family{"monotone", {.variables = 9, .constraints = 9, .min_width = 2, .max_width = 4, .monotone = true}},
    Family{"weighted_monotone",
           {.variables = 8, .constraints = 10, .max_width = 5, .max_domain = 3, .weighted = true, .monotone = true}},
    Family{"overlapping", {.variables = 8, .constraints = 9, .min_width = 5, .max_width = 7, .weighted = true}},
    Family{"skewed", {.variables = 10, .constraints = 8, .max_width = 3, .weighted = true, .skew = 0.15, .window = 4}},
    Family{"domains", {.variables = 7, .constraints = 8, .min_width = 3, .max_domain = 3, .weighted = true}},
    Family{"kinds",
           {.variables = 7, .constraints = 6, .max_domain = 3, .skew = 0.1, .all_kinds = true, .oracles = true},
           400},
    Family{"likely_kinds", {.variables = 6, .constraints = 5, .max_domain = 4, .weighted = true, .all_kinds = true}},
    Family{"monotone_kinds", {.variables = 8, .constraints = 6, .skew = 0.3, .monotone = true, .all_kinds = true}},
    Family{"graph_colors", {.variables = 5, .constraints = 8, .max_width = 2, .colors = 5}},
    Family{"hypergraph_colors", {.variables = 7, .constraints = 6, .min_width = 3, .max_width = 5, .colors = 3}},
    Family{"uneven_colors", {.variables = 6, .constraints = 6, .max_width = 3, .skew = 2, .colors = 4}},
    Family{"blemished_colors", {.variables = 6, .constraints = 7, .max_width = 3, .colors = 4, .blemishes = 2}, 400},
    Family{"many_colors", {.variables = 3, .constraints = 5, .max_width = 2, .colors = 34, .blemishes = 2}, 30},
};

class EveryInterval : public ::testing::TestWithParam<Family> {};

// The root is given the earlier constraints, given all the others, or only asked about.
TEST_P(EveryInterval, HoldsTheBruteForceValue) {
  std::uint64_t checked = 0;
  std::uint64_t informative = 0;
  for (std::uint64_t seed = 0; seed < GetParam().seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const bool is_query = seed % 3 == 2;
    Analysed at(random_instance(seed, GetParam().shape), {.rearrange = seed % 2 == 0, .last_is_query = is_query});
    if (at.simplified.contradictory || at.problem.size() == 0) continue;
    const auto root = is_query ? at.problem.asserted : static_cast<ConstraintId>(seed % at.problem.size());
    const ConstraintId limit = seed % 3 == 0 ? root : at.problem.asserted;
    const long double marginal = brute_marginal(at.problem.system(), root, limit);
    if (std::isnan(marginal)) continue;
    Known known(at, root, limit, marginal);
    for (const Policy policy : kPolicies) {
      known.sharpen(policy, assigns(policy) ? 2 : 22, 500);
      known.sharpen(policy, 1e30, 1e30, 20 + seed);
      if (seed % 8 == 0) {
        known.sharpen(policy, 300, 1e5, 200 + 10 * seed, 8);
        EXPECT_LT(known.sharpen(policy, 1e30, 1e30, kNoLimit, 8).width(), 1e-8) << "split";
      }
      const Interval bounds = known.sharpen(policy, 1e30, 1e30);
      EXPECT_LT(bounds.width(), 1e-8) << "policy " << static_cast<int>(policy);
      ++checked;
      informative += excludes_naive(bounds) ? 1U : 0U;
    }
  }
  EXPECT_GT(checked, 2 * GetParam().seeds);
  EXPECT_GT(informative, checked / 4);
}

INSTANTIATE_TEST_SUITE_P(Deterministic, EveryInterval, ::testing::ValuesIn(kSmallFamilies));

// No asserted constraint conflicts with another, but the query does. Its first value forces its second literal.
TEST(Conditioning, StrainsAQueryAmongMonotoneConstraints) {
  Instance instance;
  instance.add_variables(2);
  for (const Variable variable : {0U, 1U}) instance.set_weights(variable, {0.9, 0.1});
  instance.at_most(1, {{0, 1}, {1, 1}});
  instance.forbid({{0, 1}, {1, 0}});
  Analysed at(instance, {.rearrange = false, .last_is_query = true});
  ASSERT_EQ(at.problem.components.front().max_lll_weight, 1);
  Known known(at, 1, 1, brute_marginal(at.problem.system(), 1, 1));
  EXPECT_TRUE(excludes_naive(known.sharpen(Policy::assign_in_turn, 2, 1e4)));
}

const std::array kLongFamilies{
    Family{"clauses", {.variables = 60, .constraints = 40, .min_width = 4, .max_width = 5, .window = 7}, 30},
    Family{"monotone_clauses", {.variables = 60, .constraints = 60, .max_width = 5, .monotone = true, .window = 7}, 30},
    Family{"graph_colors", {.variables = 24, .constraints = 36, .max_width = 2, .window = 3, .colors = 14}, 20},
    Family{"hypergraph_colors", {.variables = 50, .constraints = 30, .min_width = 4, .window = 5, .colors = 3}, 30},
    Family{"blemished_colors",
           {.variables = 40, .constraints = 30, .min_width = 3, .window = 4, .colors = 5, .blemishes = 4},
           30},
    Family{"kinds",
           {.variables = 40, .constraints = 36, .max_domain = 3, .skew = 0.1, .all_kinds = true, .window = 5},
           30},
    Family{"monotone_kinds",
           {.variables = 50,
            .constraints = 40,
            .min_width = 3,
            .skew = 0.2,
            .monotone = true,
            .all_kinds = true,
            .window = 6},
           30},
};

class DeepInterval : public ::testing::TestWithParam<Family> {};

// On these long lines an expansion stops far from its root, at terms that lie under many assigned values.
TEST_P(DeepInterval, HoldsTheTransferMatrixValue) {
  std::uint64_t narrow = 0;
  for (std::uint64_t seed = 0; seed < GetParam().seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Analysed at(random_instance(seed, GetParam().shape), {.rearrange = false});
    if (at.simplified.contradictory) continue;
    const ConstraintId root = at.problem.asserted / 2;
    const auto span = static_cast<unsigned>(GetParam().shape.window);
    const long double marginal = banded_marginal(at.problem.system(), span, root, at.problem.asserted);
    if (std::isnan(marginal)) continue;
    Known known(at, root, at.problem.asserted, marginal);
    for (const Policy policy : {Policy::assign_in_turn, Policy::assign_at_once}) {
      const Interval bounds = known.sharpen(policy, 3, 1e9, 100'000);
      if (seed % 3 == 0) known.sharpen(policy, 100, 1e9, 100'000, 16);
      narrow += bounds.width() < 0.01 && excludes_naive(bounds) ? 1U : 0U;
    }
  }
  EXPECT_GT(narrow, GetParam().seeds / 2);
}

INSTANTIATE_TEST_SUITE_P(Deterministic, DeepInterval, ::testing::ValuesIn(kLongFamilies));

// The values from 31 on share the last bit of a set.
TEST(ValueClasses, CoverEveryValueOnce) {
  for (const std::size_t size : {2U, 5U, 31U, 32U, 33U, 200U}) {
    const std::vector<double> probabilities(size, 1.0 / static_cast<double>(size));
    for (const ValueSet apart : {ValueSet{0}, set_of(1), set_of(0) | set_of(40), ~set_of(40), kAllValues}) {
      for (const bool are_even : {false, true}) {
        std::vector<ValueClass> classes;
        const ValueSet merged = add_value_classes(probabilities, apart, are_even, classes);
        double total = 0;
        for (const ValueClass each : classes) {
          total += each.probability;
          EXPECT_EQ(each.probability > probabilities[0], (merged & set_of(each.value)) != 0);
        }
        EXPECT_NEAR(total, 1, 1e-13);
        EXPECT_EQ(merged & apart, 0U);
      }
    }
  }
}

TEST(WeightedMean, IsTheHullOfItsCorners) {
  std::mt19937_64 engine(1);  // NOLINT(cert-msc51-cpp): the test must repeat
  const auto interval = [&] {
    const double lower = engine() % 4 == 0 ? 0 : static_cast<double>(engine() % 64) / 128;
    return Interval{lower, lower + static_cast<double>(1 + engine() % 64) / 128};
  };
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<MixturePart> parts(2 + engine() % 4);
    for (MixturePart& part : parts) part = {interval(), interval()};
    Interval hull{1, 0};
    for (unsigned corner = 0; corner < 1U << parts.size(); ++corner) {
      double weights = 0;
      Interval total;
      for (std::size_t i = 0; i < parts.size(); ++i) {
        const double weight = (corner >> i & 1U) != 0 ? parts[i].weight.upper : parts[i].weight.lower;
        weights += weight;
        total = {total.lower + weight * parts[i].value.lower, total.upper + weight * parts[i].value.upper};
      }
      if (weights > 0)
        hull = {std::min(hull.lower, total.lower / weights), std::max(hull.upper, total.upper / weights)};
    }
    const Interval mean = weighted_mean(parts);
    EXPECT_TRUE(mean.lower <= hull.lower && hull.upper <= mean.upper);
    EXPECT_NEAR(mean.width(), hull.width(), 1e-13);
  }
}

}  // namespace
}  // namespace lllcount::testing
