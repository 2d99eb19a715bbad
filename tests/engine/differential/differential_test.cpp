// Every method against brute force, through the public API alone.
//
// --gtest_shuffle --gtest_random_seed=1 --gtest_repeat=N tries N other batches of puzzles.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <lllcount/lllcount.hpp>
#include <ranges>

#include "engine/differential/puzzle.hpp"

namespace lllcount::testing {
namespace {

struct Contestant {
  const char* name;
  Method method;
  double epsilon;
  bool samples;
  // The method must answer at least this share of the puzzles so well that the product of (1 - p) is ruled out.
  double least_telling;
  // It is asked only where P and 1 - P are at least this. Elsewhere it would take seconds to give up.
  double least_probability = 0;
};

constexpr Contestant kContestants[] = {
    {"automatic", Method::automatic, 0.01, false, 0.5},
    {"exact", Method::exact, 0.01, false, 0.5},
    {"deterministic", Method::deterministic, 1e-4, false, 0.25},
    {"randomized", Method::randomized, 0.1, true, 0.08},
    {"annealing", Method::annealing, 0.2, true, 0.03, 0.1},
    {"plain", Method::plain, 0.1, true, 0.05, 0.01},
    {"paper_deterministic", Method::paper_deterministic, 1e-4, false, 0.08},
    {"paper_randomized", Method::paper_randomized, 0.5, true, 0.002},  // At this delta, it proves little.
};

constexpr std::uint64_t kPuzzles = 400;
constexpr double kDelta = 1e-9;  // So a bound that misses is a fault, and not bad luck.
constexpr std::size_t kPadding = 1100;
constexpr long double kSlack = 2e-16L;  // For the rounding of the brute force.

::testing::AssertionResult contains(const Estimate& bounds, long double truth, long double slack = 0) {
  slack = std::isinf(truth) ? 0 : slack + kSlack * std::abs(truth);
  if (bounds.lower <= truth + slack && truth - slack <= bounds.upper && bounds.lower <= bounds.estimate &&
      bounds.estimate <= bounds.upper) {
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure() << (::testing::Message() << truth << " against " << bounds.lower
                                                                << " <= " << bounds.estimate << " <= " << bounds.upper);
}

// The logarithm of one part's share of both.
long double ln_share(long double part, long double rest) { return part == 0 ? -INFINITY : -std::log1p(rest / part); }

// The estimate must be as near as an answer of this status says.
void check_accuracy(const Report& report, long double ln_estimate, long double ln_truth, double epsilon) {
  if (report.status != Status::ok) return;
  EXPECT_NE(report.guarantee, Guarantee::none);
  if (ln_estimate == ln_truth) return;
  EXPECT_LE(std::abs(std::expm1(ln_estimate - ln_truth)), report.guarantee == Guarantee::exact ? 1e-9 : epsilon);
}

void check_probabilities(const Result& result, const Solution& truth, double epsilon) {
  const long double ln_holding = ln_share(truth.holding, truth.failing);
  const long double ln_failing = ln_share(truth.failing, truth.holding);
  EXPECT_TRUE(contains(result.ln_probability, ln_holding));
  EXPECT_TRUE(contains(result.failure_probability, truth.failing / truth.total()));
  EXPECT_TRUE(contains(result.log10_failure_probability, ln_failing / std::log(10.0L)));
  if (result.quantity == Quantity::solutions) {
    check_accuracy(result, result.ln_probability.estimate, ln_holding, epsilon);
  } else {
    check_accuracy(result, result.log10_failure_probability.estimate * std::log(10.0L), ln_failing, epsilon);
  }
}

// Unused variables multiply the weight by 10 to the power `zeros`.
void check_count(const Result& result, long double weight, std::size_t zeros, bool is_weighted) {
  EXPECT_TRUE(contains(result.log10_count, std::log10(weight) + static_cast<long double>(zeros), kSlack));
  EXPECT_EQ(result.count_is_positive.value_or(weight > 0), weight > 0);
  EXPECT_EQ(result.exact_count.has_value(), result.guarantee == Guarantee::exact && !is_weighted);
  if (!result.exact_count) return;
  EXPECT_EQ(*result.exact_count, weight == 0 ? "0" : std::to_string(std::lround(weight)) + std::string(zeros, '0'));
}

void check_marginal(const Marginal& found, const Solution& truth, std::size_t rule, double epsilon) {
  const long double violating = truth.violating_only[rule];
  if (violating + truth.holding == 0) return;  // It is undefined.
  EXPECT_TRUE(contains(found.probability, violating / (violating + truth.holding)));
  check_accuracy(found, found.log10_probability.estimate * std::log(10.0L), ln_share(violating, truth.holding),
                 epsilon);
}

// A relative error on a marginal far below the rule's own probability takes samples without end.
bool suits_sampling(const Solution& truth, std::size_t rule) {
  return 2 * truth.violating_only[rule] >= truth.violating[rule];
}

bool rules_out_independence(const Result& result, const Solution& truth) {
  long double ln_product = 0;
  for (const long double violating : truth.violating) ln_product += std::log1p(-violating / truth.total());
  return result.status == Status::ok && std::isfinite(ln_product) &&
         !contains(result.ln_probability, ln_product, 1e-9L * std::abs(ln_product));
}

std::uint64_t first_seed() {
  const int batch = GTEST_FLAG_GET(shuffle) ? ::testing::UnitTest::GetInstance()->random_seed() : 0;
  return static_cast<std::uint64_t>(batch) * kPuzzles;
}

class Differential : public ::testing::TestWithParam<Contestant> {
 protected:
  static Options options_for(std::uint64_t seed, std::vector<Setting> assumptions) {
    Options options{.epsilon = GetParam().epsilon, .delta = kDelta, .seed = seed, .method = GetParam().method};
    options.quantity = seed % 2 == 0 ? Quantity::solutions : Quantity::failure;
    options.cache_bytes = seed % 5 == 0 ? 0 : options.cache_bytes;
    options.resources.threads = seed % 8 == 0 ? 0 : 1;
    if (options.method == Method::paper_randomized) options.paper_samples = 50;
    options.assumptions = std::move(assumptions);
    return options;
  }

  // Returns whether the answer tells the method from one that ignores dependence.
  static bool check_puzzle(const Puzzle& puzzle, std::uint64_t seed) {
    const Solution truth = solve_by_brute_force(puzzle);
    if (std::min(truth.holding, truth.failing) < GetParam().least_probability * truth.total()) return false;
    const long double weight = puzzle.counts_failures ? truth.failing : truth.holding;
    const std::size_t padding = seed % 3 == 0 ? kPadding : 0;
    const Instance original = instance_of(puzzle);
    const Puzzle other = relabelled(puzzle, seed);
    const Instance copy = instance_of(other, padding);
    const Options options = options_for(seed, assumptions_of(puzzle));
    const Options for_copy = options_for(seed, assumptions_of(other, padding));
    const Result result = count(original, options);
    const Result of_copy = count(copy, for_copy);
    check_count(result, weight, 0, original.weighted());
    check_count(of_copy, weight, padding * puzzle.weights.size(), original.weighted());
    if (truth.total() == 0) return false;
    check_probabilities(result, truth, options.epsilon);
    check_probabilities(of_copy, truth, options.epsilon);

    const std::size_t last = puzzle.rules.size() - 1;
    const std::size_t rule = seed % (last + 1);
    const auto is_in_reach = [&](std::size_t id) { return !GetParam().samples || suits_sampling(truth, id); };
    if (is_in_reach(rule)) check_marginal(marginal(original, rule, options), truth, rule, options.epsilon);
    if (seed % 4 == 0 && std::ranges::all_of(std::views::iota(std::size_t{0}, last + 1), is_in_reach)) {
      const std::vector<Marginal> all = marginals(copy, for_copy);
      for (std::size_t id = 0; id <= last; ++id) check_marginal(all.at(last - id), truth, id, options.epsilon);
    }
    return rules_out_independence(result, truth);
  }
};

TEST_P(Differential, AgreesWithBruteForce) {
  const std::uint64_t first = first_seed();
  double telling = 0;
  for (std::uint64_t seed = first; seed < first + kPuzzles && !HasFailure(); ++seed) {
    SCOPED_TRACE("puzzle " + std::to_string(seed));
    telling += check_puzzle(random_puzzle(seed), seed) ? 1 : 0;
  }
  EXPECT_GE(telling / kPuzzles, GetParam().least_telling);
}

TEST_P(Differential, AgreesWithBruteForceUnderAssumptions) {
  const std::uint64_t first = first_seed();
  for (std::uint64_t seed = first; seed < first + kPuzzles / 4 && !HasFailure(); ++seed) {
    SCOPED_TRACE("puzzle " + std::to_string(seed));
    check_puzzle(with_assumptions(random_puzzle(seed), seed), seed);
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, Differential, ::testing::ValuesIn(kContestants),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace lllcount::testing
