#include "lll/paper/paper.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <map>
#include <numbers>
#include <vector>

#include "lll/paper/reciprocal.hpp"
#include "lll/paper/two_trees.hpp"
#include "support/brute_force.hpp"
#include "support/random_instances.hpp"

namespace lllcount::paper {
namespace {

using testing::brute_marginal;
using testing::random_instance;
using testing::Shape;

struct Indexed {
  explicit Indexed(Instance built, Resources resources = {})
      : instance(std::move(built)), runtime(std::move(resources)) {}

  Instance instance;
  const System& system = InstanceAccess::system(instance);
  ConstraintId size = static_cast<ConstraintId>(system.size());
  Runtime indexing;
  Runtime runtime;
  Occurrences occurrences{system, indexing};
  Formula formula{system, occurrences, runtime};
};

// Sets of a few constraints, one bit each.
using Bits = unsigned;

Bits bits_of(const Constraints& constraints) {
  Bits bits = 0;
  for (const ConstraintId id : constraints) bits |= 1U << id;
  return bits;
}

// The constraints of `among` that share a variable with one of `set`, straight from the definition.
Bits touching(const System& system, Bits set, Bits among) {
  Bits found = 0;
  for (ConstraintId a = 0; a < system.size(); ++a) {
    for (ConstraintId b = 0; b < system.size() && (set >> a & 1U) != 0; ++b) {
      const auto same = [](Literal x, Literal y) { return x.variable == y.variable; };
      if (std::ranges::find_first_of(system.scope(a), system.scope(b), same) != system.scope(a).end()) found |= 1U << b;
    }
  }
  return found & among;
}

// Algorithm 1 on the input `chosen`.
Bits canonical_tree(const System& system, Bits present, ConstraintId root, Bits chosen) {
  Bits tree = 1U << root;
  for (Bits rejected = 0;;) {
    const Bits within_one = touching(system, tree, present);
    const Bits open = touching(system, within_one, present) & ~within_one & ~rejected;
    if (open == 0) return tree;
    const Bits lowest = 1U << std::countr_zero(open);
    ((chosen & lowest) != 0 ? tree : rejected) |= lowest;
  }
}

// The inputs that give a tree are the tree with any of its free constraints.
TEST(TwoTrees, InversionLemma) {
  int rejected_neighbours = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Indexed at(random_instance(seed, {.variables = 14, .constraints = 9, .max_width = 3}));
    const auto root = static_cast<ConstraintId>(seed % 9);
    const SubInstance others = SubInstance{at.size, {root}}.without(Constraints{(root + 4) % 9});
    const Bits present = 0x1FFU & ~(1U << (root + 4) % 9);
    std::map<Bits, Bits> rejected_by_tree;
    for_each_two_tree(
        at.formula, others, root, at.size, [](ConstraintId) { return true; },
        [&](const TwoTree& tree) {
          const Bits members = bits_of(tree.members());
          const Bits rejected = bits_of(tree.rejected());
          const Bits within_one = touching(at.system, members, present);
          EXPECT_TRUE(rejected_by_tree.emplace(members, rejected).second);
          EXPECT_EQ(bits_of(tree.free_neighbours()), within_one & ~members & ~rejected);
          EXPECT_EQ(bits_of(tree.within_two()), touching(at.system, within_one, present) & ~(1U << root));
          rejected_neighbours += std::popcount(within_one & rejected);
        });
    for (Bits chosen = 0; chosen <= present; ++chosen) {
      if ((chosen & ~present) != 0 || (chosen >> root & 1U) == 0) continue;
      const Bits canonical = canonical_tree(at.system, present, root, chosen);
      ASSERT_TRUE(rejected_by_tree.contains(canonical));
      for (const auto& [tree, rejected] : rejected_by_tree) {
        ASSERT_EQ(tree == canonical, (chosen & tree) == tree && (chosen & rejected) == 0) << "seed " << seed;
      }
    }
  }
  EXPECT_GT(rejected_neighbours, 50);
}

// Each call leaves out its root, so a budget of 7 + 6 + ... + 1 truncates nothing.
TEST(TruncatedMarginal, IsExactWithEnoughBudget) {
  const Shape shape{.variables = 9,
                    .constraints = 7,
                    .max_width = 3,
                    .max_domain = 3,
                    .weighted = true,
                    .skew = 0.4,
                    .all_kinds = true};
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Indexed at(random_instance(seed, shape));
    const auto root = static_cast<ConstraintId>(seed % 7);
    const auto limit = static_cast<ConstraintId>(seed % 4 == 0 ? 5 : 7);
    const TruncatedMarginal marginal = truncated_marginal(at.formula, root, limit, 28);
    EXPECT_LE(std::abs(marginal.value - brute_marginal(at.system, root, limit)), marginal.rounding) << "seed " << seed;
    EXPECT_LT(marginal.rounding, 1e-11);
  }
}

// Clause i is violated if variables i and i + 1 are both true, so D = 2.
Instance path(int clauses, double probability_true) {
  Instance instance;
  instance.add_variables(static_cast<std::size_t>(clauses) + 1);
  for (Variable v = 0; v < instance.variable_count(); ++v)
    instance.set_weights(v, {1 - probability_true, probability_true});
  for (int i = 1; i <= clauses; ++i) instance.add_clause({-i, -i - 1});
  return instance;
}

constexpr double kPathProbability = 0.101 * 0.101;
static_assert(4 * std::numbers::e * kPathProbability * 9 <= 1, "the paper's condition, only just");

TEST(TruncatedMarginal, KeepsThePapersErrorBound) {
  const Indexed at(path(15, 0.101));
  const auto truth = static_cast<double>(brute_marginal(at.system, 2, at.size));
  double last_error = 1;
  for (unsigned budget = 0; budget <= 5; ++budget) {
    const double value = truncated_marginal(at.formula, 2, at.size, budget).value;
    const double error = std::abs(value - truth);
    EXPECT_LE(std::abs(value), 2 * kPathProbability);
    EXPECT_LE(error, 4 * std::pow(0.9, budget));
    EXPECT_LT(error, last_error / 10);  // The published bound is so loose that the answer 0 would keep it.
    last_error = error;
  }
}

struct Moments {
  double mean = 0;
  double mean_square = 0;
  double error_of_mean = 0;
  double error_of_mean_square = 0;
};

template <class Draw>
Moments moments_of(int samples, const Draw& draw) {
  Moments moments;
  double fourth = 0;
  for (int i = 0; i < samples; ++i) {
    const double value = draw();
    moments.mean += value / samples;
    moments.mean_square += value * value / samples;
    fourth += value * value * value * value / samples;
  }
  moments.error_of_mean = std::sqrt((moments.mean_square - moments.mean * moments.mean) / samples);
  moments.error_of_mean_square = std::sqrt((fourth - moments.mean_square * moments.mean_square) / samples);
  return moments;
}

TEST(Reciprocal, HasItsTwoMoments) {
  struct Case {
    double theta, low, high;
  };
  for (const Case& c : {Case{1.0 / 21, 0, 0.04}, Case{0.5, -0.1, 0.4}, Case{0.3, 0.25, 0.25}}) {
    Stream stream(1);
    const Moments moments = moments_of(
        400'000, [&] { return reciprocal(c.theta, stream, [&] { return stream.happens(0.5) ? c.low : c.high; }); });
    const double mean = (c.low + c.high) / 2;
    const double square = (c.low * c.low + c.high * c.high) / 2;
    EXPECT_NEAR(moments.mean, 1 / (1 - mean), 4 * moments.error_of_mean);
    EXPECT_NEAR(moments.mean_square, (1 + mean) / ((1 - mean) * (1 - square / c.theta)),
                4 * moments.error_of_mean_square);
    EXPECT_LT(moments.error_of_mean_square, 0.01);
  }
}

// Constraint 0 is likely to be violated, so few samples are wasted. Constraints 1 and 2 are at distance 2 from it and
// share a variable: in the tree {0, 2}, constraint 1 is a rejected neighbour, and is violated whenever 2 is.
Instance rejected_neighbour(bool with_oracle) {
  Instance instance;
  instance.add_variables(5);
  instance.set_weights(0, {1, 9});
  instance.set_weights(1, {19, 1});
  instance.set_weights(2, {5, 1});
  instance.set_weights(3, {1, 19});
  instance.set_weights(4, {1, 19});
  instance.add_clause({-1});
  instance.add_clause({-3, -4});
  instance.add_clause({-3, -4, -5});
  if (with_oracle) {
    instance.add_oracle({0, 1, 3}, [](std::span<const Value> values) { return values[0] + values[1] + values[2] < 3; });
  } else {
    instance.add_clause({-1, -2, -4});
  }
  return instance;
}

// Leaving out the trees of two members, the reciprocals or the rejected set each moves the mean by over 0.1.
TEST(RandomMarginal, IsUnbiasedWhereEveryPartMatters) {
  for (const bool with_oracle : {false, true}) {
    const Indexed at(rejected_neighbour(with_oracle));
    Stream stream(2);
    const Moments moments = moments_of(12'000, [&] { return random_marginal(at.formula, 0, at.size, stream); });
    EXPECT_NEAR(moments.mean, static_cast<double>(brute_marginal(at.system, 0, at.size)), 4 * moments.error_of_mean);
    EXPECT_LT(moments.error_of_mean, 0.02);
  }
}

TEST(RandomMarginal, IsUnbiasedForEveryKind) {
  const Shape shape{.variables = 9,
                    .constraints = 6,
                    .max_width = 3,
                    .max_domain = 3,
                    .weighted = true,
                    .skew = 0.25,
                    .all_kinds = true,
                    .oracles = true,
                    .window = 4};
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Indexed at(random_instance(seed, shape));
    Stream stream(seed);
    const Moments moments = moments_of(20'000, [&] { return random_marginal(at.formula, 2, at.size, stream); });
    EXPECT_NEAR(moments.mean, static_cast<double>(brute_marginal(at.system, 2, at.size)),
                4 * moments.error_of_mean + 1e-4);
  }
}

TEST(RandomMarginal, KeepsTheSecondMomentBound) {
  const Indexed at(path(9, 0.101));
  Stream stream(3);
  const Moments moments = moments_of(600'000, [&] { return random_marginal(at.formula, 4, at.size, stream); });
  EXPECT_NEAR(moments.mean, static_cast<double>(brute_marginal(at.system, 4, at.size)), 4 * moments.error_of_mean);
  EXPECT_GT(std::abs(moments.mean - kPathProbability), 8 * moments.error_of_mean)
      << "ignoring the neighbours must fail";
  EXPECT_LE(moments.mean_square, 40 * kPathProbability);
  EXPECT_LE(moments.mean_square, 3.3 * kPathProbability) << "the sharper bound that the tuned method relies on";
}

TEST(PaperMethods, StopOnRequest) {
  const std::stop_source source;
  Resources resources;
  resources.stop = source.get_token();
  const Indexed at(path(300, 1), resources);
  source.request_stop();
  Stream stream(1);
  EXPECT_THROW(truncated_marginal(at.formula, 150, at.size, 136), Interrupted);
  EXPECT_THROW(random_marginal(at.formula, 150, at.size, stream), Interrupted);
}

TEST(PaperMethods, ReportWhatTheyCannotDo) {
  const Indexed unsatisfiable(path(5, 1));
  EXPECT_THROW(truncated_marginal(unsatisfiable.formula, 2, 5, 3), Error);
  EXPECT_NO_THROW(check_depth(400));  // More than the paper's budget at the largest size and an epsilon of 1e-6.
  EXPECT_THROW(check_depth(501), Error);
}

}  // namespace
}  // namespace lllcount::paper
