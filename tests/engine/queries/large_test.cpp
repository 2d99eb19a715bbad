// The methods that only large instances take: many components, many distributions and the parallel search.
#include <gtest/gtest.h>

#include <lllcount/lllcount.hpp>
#include <numeric>
#include <sstream>

#include "lll/order.hpp"
#include "lll/twins.hpp"
#include "preprocess/techniques.hpp"
#include "runtime/sort_by_key.hpp"
#include "runtime/stream.hpp"
#include "support/chains.hpp"
#include "support/power.hpp"

namespace lllcount::testing {
namespace {

Instance generated_instance(std::string_view family, const std::vector<std::string>& arguments, bool plain = false) {
  std::ostringstream text;
  generate(text, family, arguments, plain);
  return read_text(text.str());
}

TEST(Large, SortingByKeyIsStable) {
  Runtime runtime;
  Stream stream(1, 0, 0);
  for (const std::uint32_t key_count : {1U, 5U, 3000U, 2'000'000U}) {
    std::vector<std::uint32_t> keys(20'000);
    for (std::uint32_t& key : keys) key = static_cast<std::uint32_t>(stream() % key_count);
    std::vector<std::uint32_t> ids(keys.size());
    std::iota(ids.begin(), ids.end(), 0);
    std::vector<std::uint32_t> expected = ids;
    std::ranges::stable_sort(expected, {}, [&](std::uint32_t id) { return keys[id]; });
    const Buffer<std::uint32_t> sorted = sort_by_key(ids, keys, key_count, runtime);
    EXPECT_TRUE(ids == expected) << key_count;
    EXPECT_TRUE(std::ranges::equal(sorted, ids, {}, {}, [&](std::uint32_t id) { return keys[id]; })) << key_count;
  }
}

TEST(Large, OnlyLaterCopiesAreDuplicates) {
  constexpr int kDistinct = 20'000;
  Instance instance;
  instance.add_variables(kDistinct + 1);
  for (int first = 1; first <= kDistinct; ++first) instance.add_clause({first, first + 1});
  for (int first = 1; first <= kDistinct; ++first) instance.add_clause({first + 1, first % 3 == 0 ? first : -first});
  Runtime runtime;
  const System& system = InstanceAccess::system(instance);
  const std::vector<std::uint8_t> flags = find_duplicates(system, system.size(), runtime);
  ASSERT_EQ(flags.size(), system.size());
  for (const ConstraintId id : id_range(0, flags.size())) {
    ASSERT_EQ(flags[id] == 1, id >= kDistinct && (id + 1 - kDistinct) % 3 == 0) << id;
  }
}

// Two clauses of 3 on 5 variables have 25 solutions, not the 24.5 of independent ones.
TEST(Large, ManyTinyComponentsAreCountedExactly) {
  constexpr unsigned kPairs = 16'000;
  Instance instance = generated_instance("islands", {std::to_string(kPairs), "3", "1", "1"});
  const int next = static_cast<int>(instance.add_variables(5)) + 1;
  instance.add_variables(1, 3);
  instance.add_clause({next, next + 1, next + 2});  // Only a sign tells this pair from the others.
  instance.add_clause({-next, next + 3, next + 4});
  const Result result = count(instance);
  EXPECT_TRUE(result.exact_count == mpz_class(power_of(25, kPairs) * 24 * 3).get_str());
  EXPECT_EQ(result.figures.components, kPairs + 1);
  EXPECT_EQ(result.figures.max_degree, 1U);
  EXPECT_EQ(result.figures.mass, (kPairs + 1) / 4.0);
  EXPECT_NEAR(result.figures.load, 0.25, 1e-5);
}

// Tasks mark the components of a target in blocks. The chain is too long for a glance, and stands in the second.
TEST(Large, AComponentThatIsLeftOverIsCountedOnce) {
  constexpr int kPairs = 5000;
  const Grid chain{600, 1, 6, 1, 0.5};
  Instance instance = generated_instance("islands", {std::to_string(kPairs), "3", "1", "1"}, true);
  const Variable first = instance.add_variables(600);
  for (Variable start = first; start + 6 <= first + 600; ++start) {
    std::vector<Setting> run;
    for (Variable part = start; part < start + 6; ++part) run.push_back({part, 1});
    instance.forbid(run);
  }
  const double truth = kPairs * std::log(25.0 / 32) + chain.ln_probability();
  const Result result = count(instance);
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_LE(result.ln_probability.lower, truth + 1e-9);
  EXPECT_GE(result.ln_probability.upper, truth - 1e-9);
}

TEST(Large, ComponentsOfOneShapeKeepTheirOwnWeights) {
  Instance instance;
  double expected = 0;
  for (int pair = 0; pair < 600; ++pair) {
    const double probability = 0.1 + 0.2 * (pair % 4);
    instance.set_weights(instance.add_variables(3), {1 - probability, probability});
    instance.add_clause({3 * pair + 1, 3 * pair + 2});
    instance.add_clause({3 * pair + 1, 3 * pair + 3});
    expected += std::log(probability + (1 - probability) / 4);
  }
  EXPECT_NEAR(count(instance).ln_probability.estimate, expected, 1e-9);
}

// Each piece of the text has distributions of its own, and a line may repeat one from another piece.
TEST(Large, EveryCspVariableKeepsItsOwnWeights) {
  constexpr Variable kVariables = 20'000;
  std::ostringstream text;
  text << "p csp " << kVariables << " 0\nweights 1 1\n";
  for (Variable variable = 2; variable <= kVariables; ++variable) {
    text << "weights " << variable % 7000 << " 1 : " << variable << '\n';
  }
  const Instance instance = read_text(text.str() + "weights 2 1 : 2 7002\n");
  const Variables& variables = InstanceAccess::system(instance).variables;
  for (const Variable variable : id_range(0, kVariables)) {
    ASSERT_EQ(variables.weights_in(variables.distribution_of(variable)).front(), (variable + 1) % 7000);
  }
  EXPECT_THROW((void)read_text(text.str() + "weights 3 1 : 2\n"), InputError);
}

// Enough distributions that reading adopts them in batches, and that merging twins lists them anew.
TEST(Large, EveryVariableKeepsItsOwnWeights) {
  constexpr int kClauses = 3500;
  const auto weight_of = [](int variable) { return 3 + variable * 1e-4; };
  std::ostringstream text;
  text << "p cnf " << 3 * kClauses + 1 << ' ' << kClauses << '\n';
  for (int variable = 1; variable <= 3 * kClauses + 1; ++variable) {
    text << "c p weight " << variable << ' ' << weight_of(variable) << " 0\nc p weight -" << variable << " 1 0\n";
  }
  std::array<double, 2> ends{1, weight_of(1)};  // By the value of the variable that the next clause shares.
  double expected = 0;
  for (int first = 1; first < 3 * kClauses; first += 3) {
    text << first << ' ' << first + 1 << ' ' << first + 2 << ' ' << first + 3 << " 0\n";
    const double all = (ends[0] + ends[1]) * (1 + weight_of(first + 1)) * (1 + weight_of(first + 2));
    ends = {1 - ends[0] / all, weight_of(first + 3)};
    expected += std::log10(all);
  }
  expected += std::log10(ends[0] + ends[1]);
  const Result result = count(read_text(text.str()), {.epsilon = 1e-4, .method = Method::deterministic});
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_LE(result.log10_count.lower, expected + 1e-8);
  EXPECT_GE(result.log10_count.upper, expected - 1e-8);
}

// The order must be the same on any number of threads, and name each constraint once.
Buffer<ConstraintId> checked_order(const Instance& instance) {
  Runtime alone({.threads = 1});
  Runtime many({.threads = 4});
  Links links;
  (void)find_twins(Indexed::borrowing(InstanceAccess::system(instance), many), many, &links);
  Buffer<ConstraintId> order = local_order(links, many);
  EXPECT_TRUE(order == local_order(links, alone));
  Buffer<ConstraintId> sorted = order;
  std::ranges::sort(sorted);
  EXPECT_TRUE(std::ranges::equal(sorted, id_range(0, instance.constraint_count())));
  return order;
}

// The number of times that a variable comes back after more than `near` places.
std::size_t leaps_in(std::span<const ConstraintId> order, const Instance& instance, std::size_t near) {
  std::vector<std::optional<std::size_t>> last_seen(instance.variable_count());
  std::size_t leaps = 0;
  for (std::size_t place = 0; place < order.size(); ++place) {
    for (const Literal literal : InstanceAccess::system(instance).scope(order[place])) {
      leaps += place - std::exchange(last_seen[literal.variable], place).value_or(place) > near ? 1U : 0U;
    }
  }
  return leaps;
}

TEST(Large, TheLocalOrderFollowsAShuffledLine) {
  const Instance ladder = generated_instance("blocks", {"4000", "4", "1", "1"});
  EXPECT_LT(leaps_in(checked_order(ladder), ladder, 32), 20U);
}

TEST(Large, TheLocalOrderReachesSmallComponentsAndLongLists) {
  Instance instance = generated_instance("islands", {"3000", "3", "1", "1"});
  const auto hub = static_cast<int>(instance.add_variables(101)) + 1;
  for (int leaf = 1; leaf <= 100; ++leaf) instance.add_clause({hub, hub + leaf});
  EXPECT_EQ(leaps_in(checked_order(instance), instance, 1), 0U);
}

// Strips expand no term, and need the line that the shuffle has hidden.
TEST(Large, AShuffledBandIsCountedInStrips) {
  const std::vector<std::string> arguments{"33000", "5", "7", "2", "0.1", "1"};
  const Instance plain = generated_instance("banded", arguments, true);
  const Instance shuffled = generated_instance("banded", arguments);
  const double truth = banded_ln_probability(plain, 7);
  const Result result = count(shuffled, {.epsilon = 0.1});
  EXPECT_EQ(result.guarantee, Guarantee::certified);
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_LE(result.ln_probability.lower, truth);
  EXPECT_GE(result.ln_probability.upper, truth);
  EXPECT_EQ(result.effort.terms, 0U);
}

}  // namespace
}  // namespace lllcount::testing
