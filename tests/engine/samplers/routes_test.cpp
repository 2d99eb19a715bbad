// Each route by itself, against brute force.

#include <lllcount/circuit.hpp>
#include <random>

#include "engine/samplers/fit.hpp"
#include "samplers/batches.hpp"
#include "samplers/factory.hpp"
#include "samplers/repairer.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

constexpr std::uint64_t kDraws = 30'000;

// The seeds run through clauses, all kinds and callbacks, with and without a common sign.
Instance weighted_instance(std::uint64_t seed, bool fails = false, double skew = 0) {
  Instance instance = random_instance(seed, {.variables = 6,
                                             .constraints = 5,
                                             .max_domain = seed % 3 == 0 ? 2U : 3U,
                                             .weighted = true,
                                             .skew = skew,
                                             .monotone = seed % 4 == 0,
                                             .all_kinds = seed % 3 != 0,
                                             .oracles = seed % 5 == 0});
  instance.set_counts_failures(fails);
  return instance;
}

template <class Make>
int count_fits(std::string_view route, std::uint64_t seeds, const Make& make) {
  int used = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    SCOPED_TRACE(seed);
    used += fits(make(seed), {.count = kDraws, .seed = seed, .only = route}) ? 1 : 0;
  }
  return used;
}

// Random gates over seven events of about this probability.
Instance fault_tree(std::uint64_t seed, double probability) {
  std::mt19937_64 engine(seed);
  Circuit circuit;
  std::vector<Circuit::Signal> signals;
  signals.reserve(13);
  for (int event = 0; event < 7; ++event) signals.push_back(circuit.add_event(probability * (1 + event) / 4));
  const auto pick = [&] { return signals[engine() % signals.size()]; };
  for (int gate = 0; gate < 3; ++gate) {
    signals.push_back(circuit.at_least(2, {pick(), pick(), pick()}));
    signals.push_back(circuit.all_of({pick(), pick(), !pick()}));
  }
  return circuit.instance(circuit.any_of({signals[9], signals[11], signals[12]}));
}

// Too large to be made a table, though only the first three of its variables matter, and the others have one weight.
void add_large_oracle(Instance& instance, std::vector<Variable> scope, double bound) {
  const Variable padding = instance.add_variables(1, 16'384);
  std::vector<double> weights(16'384);
  weights.front() = 1;
  instance.set_weights(padding, weights);
  scope.push_back(padding);
  instance.add_oracle(
      scope, [](std::span<const Value> values) { return values[0] + values[1] + values[2] < 3; }, bound);
}

TEST(Rejection, DrawsSolutionsAndFailuresOfEveryKind) {
  EXPECT_GE(count_fits("rejection", 20, [](auto seed) { return weighted_instance(seed); }), 16);
  EXPECT_GE(count_fits("rejection", 10, [](auto seed) { return weighted_instance(seed, true); }), 8);
  EXPECT_GE(count_fits("rejection", 4, [](auto seed) { return fault_tree(seed, 0.3); }), 3);
}

// Only x = 0 would let both hold, and it has no weight. Neither constraint shows that alone.
TEST(Coalescence, NeverTakesAValueWithoutWeight) {
  Instance instance;
  const Variable x = instance.add_variables(2);
  instance.set_weights(x, {0, 1});
  instance.at_most(1, {{x, 1}, {x + 1, 1}});
  instance.at_most(1, {{x, 1}, {x + 1, 0}});
  EXPECT_EQ(draw(instance, {.count = 5, .only = "settling"}, [](auto) { ADD_FAILURE(); }).drawn, 0U);
}

TEST(KarpLuby, DrawsFailuresOfEveryKindHoweverRare) {
  EXPECT_GE(count_fits("coverage", 15, [](auto seed) { return weighted_instance(seed, true); }), 13);
  EXPECT_GE(count_fits("coverage", 5, [](auto seed) { return weighted_instance(seed, true, 1e-30); }), 4);
}

TEST(Descent, DrawsSolutionsOfEveryKind) {
  EXPECT_GE(count_fits("descent", 30, [](auto seed) { return weighted_instance(seed); }), 24);
  // Long constraints have states of their own, and private variables are twins.
  const auto long_ones = [](std::uint64_t seed) {
    return random_instance(seed, {.variables = 7,
                                  .constraints = 2,
                                  .min_width = 4,
                                  .max_width = 6,
                                  .max_domain = 3,
                                  .weighted = true,
                                  .skew = 4,
                                  .all_kinds = seed % 2 == 0});
  };
  EXPECT_GE(count_fits("descent", 10, long_ones), 8);
}

TEST(Descent, DrawsFromCircuits) {
  EXPECT_GE(count_fits("descent", 4, [](auto seed) { return fault_tree(seed, 0.3); }), 3);
  EXPECT_GE(count_fits("descent", 4, [](auto seed) { return fault_tree(seed, 1e-12); }), 3);
  const auto working = [](std::uint64_t seed) {
    Instance instance = fault_tree(seed, 0.4);
    instance.add_clause({1, 2, -3});
    instance.set_counts_failures(false);
    return instance;
  };
  EXPECT_GE(count_fits("descent", 4, working), 3);
  const auto with_others = [](std::uint64_t seed) {
    Instance instance = fault_tree(seed, seed % 2 == 0 ? 0.3 : 1e-12);
    instance.add_clause({-1, -7});
    instance.at_most(1, {{0, 1}, {5, 1}, {6, 1}});
    return instance;
  };
  EXPECT_EQ(count_fits("descent", 4, with_others), 4);
}

// Each variable is in more clauses than a line can hold, so the counter branches.
Instance crowded_clauses(std::uint64_t seed) {
  return random_instance(
      seed, {.variables = 11, .constraints = 150, .min_width = 6, .max_width = 8, .weighted = true, .skew = 0.7});
}

TEST(Descent, WalksDownASearch) { EXPECT_EQ(count_fits("descent", 3, crowded_clauses), 3); }

TEST(Descent, CountsAgainWhereTheTermsDoNotFit) {
  EXPECT_TRUE(fits(weighted_instance(1), {.count = kDraws, .only = "descent"}, {.most_terms = 3}));
  EXPECT_TRUE(fits(crowded_clauses(1), {.count = kDraws, .only = "descent"}, {.most_terms = 300}));
}

TEST(Coalescence, DrawsSolutionsOfEveryKind) {
  EXPECT_GE(count_fits("settling", 20, [](auto seed) { return weighted_instance(seed); }), 16);
}

// No two neighbours on a path are both true, and true is the likelier value.
Instance path() {
  Instance instance;
  instance.add_variables(5);
  for (const Variable variable : id_range(0, 5)) instance.set_weights(variable, {1, 2});
  for (int first = 1; first < 5; ++first) instance.add_clause({-first, -first - 1});
  return instance;
}

// With one sweep hardly any lane coalesces at the first attempt.
TEST(Coalescence, GoesFurtherBackWithoutBiasOnEveryInstructionSet) {
  const Instance instance = path();
  Runtime runtime({.threads = 1});
  const Indexed indexed = Indexed::borrowing(InstanceAccess::system(instance), runtime);
  for (const std::size_t stage : {0U, 16U}) {
    std::vector<std::vector<Value>> by_set;
    for (const InstructionSet set : instruction_sets()) {
      const samplers::Batches batches(std::make_shared<const bitslice::Network>(indexed, runtime), runtime, set);
      const std::span<const Variable> origins = batches.network().origins();
      const samplers::Packing layout(batches.network().system().variables, {origins.begin(), origins.end()});
      Census census(instance);
      std::vector<Value>& all = by_set.emplace_back();
      for (samplers::SampleBatch& sample_batch : batches.coalesce({stage, 1}, 60, {1, 2, 3})) {
        for (std::array<Value, 5> values{}; sample_batch.lanes != 0; census.add(values)) {
          layout.move_first(sample_batch, values);
          all.insert(all.end(), values.begin(), values.end());
        }
      }
      EXPECT_GT(all.size(), 5 * 3000U);
      EXPECT_GT(census.p_value(), kUnlikely);
      EXPECT_EQ(all, by_set.front());
    }
  }
}

// As likely to be violated as the caps allow, which is where repairs recurse most.
template <class Make>
Instance at_the_limit(const Make& make) {
  Runtime runtime({.threads = 1});
  for (double skew = 1;; skew *= 0.9) {
    Instance instance = make(skew);
    if (skew < 0.01 || samplers::find_caps(Indexed::borrowing(InstanceAccess::system(instance), runtime), runtime)) {
      return instance;
    }
  }
}

TEST(Repair, DrawsSolutionsOfEveryKind) {
  const auto make = [](std::uint64_t seed) {
    return at_the_limit([&](double skew) {
      return random_instance(seed, {.variables = 7,
                                    .constraints = 6,
                                    .min_width = 3,
                                    .max_domain = seed % 3 == 0 ? 3U : 2U,
                                    .weighted = true,
                                    .skew = skew,
                                    .all_kinds = seed % 4 != 0,
                                    .window = 4});
    });
  };
  EXPECT_GE(count_fits("repair", 24, make), 16);
}

TEST(Repair, DrawsColourings) {
  Instance instance;
  instance.add_variables(5, 5);
  instance.set_weights(2, {1, 1, 1, 2, 3});
  for (const std::vector<Variable>& edge : {std::vector<Variable>{0, 1, 2}, {1, 2, 3}, {2, 3, 4}, {0, 2, 4}}) {
    instance.not_all_equal(edge);
  }
  EXPECT_TRUE(fits(instance, {.count = 4 * kDraws, .only = "repair"}));
}

// No three neighbours on a line are all true.
Instance runs(double probability) {
  Instance instance;
  instance.add_variables(7);
  for (const Variable variable : id_range(0, 7)) instance.set_weights(variable, {1 - probability, probability});
  for (const int first : {1, 5, 2, 4, 3}) instance.add_clause({-first, -first - 1, -first - 2});
  return instance;
}

TEST(Repair, DrawsFromHeavyOverlaps) { EXPECT_TRUE(fits(runs(0.33), {.count = 10 * kDraws, .only = "repair"})); }

// Repairs are rare, so the tests above hardly see their finer points. These two make one in nearly every draw.

TEST(Repair, GlimpsesViolationsWithTheirMarginal) {
  const Instance instance = runs(0.33);
  const System& system = InstanceAccess::system(instance);
  Runtime runtime({.threads = 1});
  const Indexed indexed = Indexed::borrowing(system, runtime);
  const samplers::Caps caps = samplers::find_caps(indexed, runtime).value();
  const PriorSampler prior(system.variables);
  samplers::Scene scene(indexed, caps, {.depth = 100}, runtime);
  std::vector<Value> assignment(7);
  scene.start(assignment);
  for (const ConstraintId id : id_range(0, 4)) scene.set_asserted(id, true);
  Stream stream(1);
  samplers::Glimpse glimpse(scene, prior, stream);
  constexpr int kGlimpses = 600'000;
  double seen = 0;
  for (int index = 0; index < kGlimpses; ++index, scene.undo_to({})) seen += glimpse.reveal_violation(4) ? 1 : 0;
  const double expected = kGlimpses * static_cast<double>(brute_marginal(system, 4, 4));
  EXPECT_NEAR(seen, expected, 5 * std::sqrt(expected));
}

// The last constraint needs no cap, since no other is added after it.
TEST(Repair, CarriesASampleOverALikelyViolation) {
  Instance instance;
  instance.add_variables(9);
  instance.set_weights(3, {1, 1.5});
  instance.add_clause({-1, -3, -4, -5, -6, -7});
  instance.forbid_tuples({1, 4, 5, 6, 7, 8}, {{1, 1, 1, 1, 1, 1}});
  instance.not_all_equal({0, 2, 3, 5, 6, 7, 8});
  instance.at_most(5, {{0, 0}, {2, 1}, {3, 0}, {4, 1}, {7, 0}, {8, 0}});
  Runtime runtime({.threads = 1});
  const System& system = InstanceAccess::system(instance);
  samplers::Caps caps = samplers::find_caps(Indexed::borrowing(system, runtime), runtime).value();
  ASSERT_GT(caps.factor, 2);
  instance.sum_at_most(0, {0, 1});
  caps.probabilities.push_back(0.75);

  const Indexed indexed = Indexed::borrowing(system, runtime);
  const PriorSampler prior(system.variables);
  samplers::Scene scene(indexed, caps, {.depth = 100}, runtime);
  Stream stream(1);
  samplers::Repairer repairer(scene, prior, stream);
  Census census(instance);
  std::vector<Value> values(9);
  for (std::uint64_t index = 0; index < kDraws; ++index, census.add(values)) {
    prior.draw_all(values, stream);
    repairer.repair(values);
  }
  EXPECT_GT(census.p_value(), kUnlikely);
}

TEST(LargeOracles, AreDrawnByRejectionAndByRepair) {
  Instance small;
  small.add_variables(7);
  for (const Variable variable : id_range(0, 7)) small.set_weights(variable, {0.7, 0.3});
  Instance large = small;
  for (const std::vector<Variable>& scope : {std::vector<Variable>{0, 1, 2}, {4, 5, 6}, {2, 3, 4}}) {
    small.at_most(2, {{scope[0], 1}, {scope[1], 1}, {scope[2], 1}});
    add_large_oracle(large, scope, 0.028);
  }
  for (const std::string_view route : {"rejection", "repair"}) {
    Census census(small);
    const SampleReport report =
        draw(large, {.count = 2 * kDraws, .only = route}, [&](auto values) { census.add(values.first(7)); });
    EXPECT_EQ(report.drawn, 2 * kDraws) << route << ": " << report.reason;
    EXPECT_GT(census.p_value(), kUnlikely) << route;
  }
}

TEST(Factory, MultipliesAnUnknownProbability) {
  Stream stream(1);
  for (const double product : {0.05, 0.3, 0.5}) {
    double heads = 0;
    for (std::uint64_t toss = 0; toss < kDraws; ++toss) {
      heads += samplers::toss_multiple(
                   3, [&] { return stream.happens(product / 3); }, stream)
                   ? 1
                   : 0;
    }
    EXPECT_NEAR(heads / kDraws, product, 5 * std::sqrt(product * (1 - product) / kDraws));
  }
}

// The two plausible samplers that are wrong show that the test can tell.

double p_value_of_moser_tardos(const Instance& instance, std::uint64_t draws) {
  const System& system = InstanceAccess::system(instance);
  Stream stream(1);
  Census census(instance);
  std::vector<Value> values(system.variables.size());
  const auto redraw = [&](Variable at) { values[at] = stream.happens(system.variables.probability(at, 1)) ? 1 : 0; };
  for (std::uint64_t index = 0; index < draws; ++index, census.add(values)) {
    std::ranges::for_each(id_range(0, values.size()), redraw);
    for (ConstraintId id = 0; id < system.size();) {
      const bool is_violated = brute_violated(system[id], values);
      for (const Literal literal : is_violated ? system.scope(id) : std::span<const Literal>())
        redraw(literal.variable);
      id = is_violated ? 0 : id + 1;
    }
  }
  return census.p_value();
}

TEST(ChiSquare, RejectsMoserAndTardos) {
  EXPECT_LT(p_value_of_moser_tardos(path(), kDraws), kUnlikely);
  EXPECT_LT(p_value_of_moser_tardos(runs(0.33), 10 * kDraws), kUnlikely);
}

TEST(ChiSquare, RejectsAChainThatStopsWhenItHasCoalesced) {
  constexpr Value kUnknown = 2;
  const Instance instance = path();
  Stream stream(1);
  Census census(instance);
  for (std::uint64_t index = 0; index < kDraws; ++index) {
    std::array<Value, 7> padded{0, kUnknown, kUnknown, kUnknown, kUnknown, kUnknown, 0};
    while (std::ranges::count(padded, kUnknown) > 0) {
      for (std::size_t at = 1; at <= 5; ++at) {
        const bool is_false = stream.happens(1.0 / 3) || padded[at - 1] == 1 || padded[at + 1] == 1;
        padded[at] = is_false ? 0 : padded[at - 1] + padded[at + 1] == 0 ? 1 : kUnknown;
      }
    }
    census.add(std::span(padded).subspan(1, 5));
  }
  EXPECT_LT(census.p_value(), kUnlikely);
  EXPECT_TRUE(fits(instance, {.count = kDraws, .only = "settling"}));
}

}  // namespace
}  // namespace lllcount::testing
