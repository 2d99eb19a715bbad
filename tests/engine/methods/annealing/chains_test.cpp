// The tuned sweeps do what the plain one does, and the sweep of partial assignments loses none.

#include <gtest/gtest.h>

#include <cstring>

#include "bitslice/annealing/runs.hpp"
#include "support/laid_out.hpp"
// For the portable instruction set alone:
#include "bitslice/annealing/clause_chain-inl.hpp"
#include "bitslice/annealing/general_chain-inl.hpp"
#include "bitslice/annealing/reference_chain-inl.hpp"

namespace lllcount::annealing::HWY_NAMESPACE {
namespace {

using lllcount::testing::crowded_instance;
using lllcount::testing::LaidOut;

constexpr std::array kTemperatures{1.0, 0.75, 0x1.4p-2, 0x1.1p-5, 0.0, 0.0, 0.5};

// Every value after each sweep, and every count.
template <class Chain, class Make>
std::vector<std::uint32_t> trace(const LaidOut& laid, const Make& make) {
  const bitslice::Network& network = *laid.network;
  Assignments<false> state(network, laid.runtime);
  Choices choices({7, 0, 0}, 0);
  state.draw_all(choices.proposals);
  Chain chain = make(state);
  LaneCounter violations(network.size());
  LaneCounter::Counts counts;
  std::vector<std::uint32_t> seen;
  for (const double temperature : kTemperatures) {
    chain.sweep(temperature, choices, violations);
    violations.take(counts);
    seen.insert(seen.end(), counts.begin(), counts.end());
    for (const Variable variable : id_range(0, network.variable_count())) {
      for (std::size_t lane = 0; lane < kVectorLanes; ++lane) seen.push_back(state.value(variable, lane));
    }
  }
  return seen;
}

// Tables on either side of the size from which they are looked up lane by lane.
Instance large_tables() {
  Instance instance;
  instance.add_variables(5, 12);
  for (const Value rows : {300U, 600U}) {
    std::vector<std::vector<Value>> tuples;
    for (Value row = 0; row < rows; ++row) tuples.push_back({row / 144, row / 12 % 12, row % 12});
    instance.forbid_tuples({rows / 300 - 1, 2, 2 + rows / 300}, tuples);
  }
  return instance;
}

Instance small_or_long(std::uint64_t seed) {
  if (seed == 7) return large_tables();
  if (seed % 10 < 8) return crowded_instance(seed);
  // Several stretches, and counts of more than eight bits.
  return lllcount::testing::random_instance(
      seed, {.variables = 400, .constraints = 1500, .min_width = 2, .max_width = 3, .monotone = seed % 20 < 10});
}

TEST(Chains, MakeTheSweepsOfTheReference) {
  int clause_networks = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const LaidOut laid(seed < 20 ? small_or_long(seed) : crowded_instance(seed));
    if (!laid.network) continue;
    const bitslice::Network& network = *laid.network;
    const auto expected = trace<ReferenceChain>(laid, [&](auto& state) { return ReferenceChain(network, state); });
    const auto general = [&](auto& state) { return GeneralChain<false>(network, state); };
    ASSERT_EQ(trace<GeneralChain<false>>(laid, general), expected) << seed;
    if (!network.only_clauses()) continue;
    ++clause_networks;
    const Wiring wiring(network);
    ASSERT_EQ(trace<ClauseChain>(laid, [&](auto& state) { return ClauseChain(network, wiring, state); }), expected)
        << seed;
  }
  EXPECT_GT(clause_networks, 15);
}

// Returns the number of known values that it has compared.
std::size_t compare_known(const bitslice::Network& network, const Assignments<true>& partial,
                          const Assignments<false>& whole, Bits lanes) {
  std::size_t known = 0;
  for (const Variable variable : id_range(0, network.variable_count())) {
    const Bits compared = without(lanes, partial.unknown(variable));
    known += count_lanes(compared);
    for (std::size_t plane = 0; plane < whole.plane_count(variable); ++plane) {
      EXPECT_TRUE(is_empty(compared & (partial.planes(variable)[plane] ^ whole.planes(variable)[plane])));
    }
  }
  return known;
}

TEST(Chains, PartialAssignmentsKeepEveryAssignmentThatCanOccur) {
  std::array<std::size_t, 3> known{};
  for (std::uint64_t seed = 0; seed < 240 && !HasFailure(); ++seed) {
    const LaidOut laid(crowded_instance(seed / 3));
    if (!laid.network) continue;
    const bitslice::Network& network = *laid.network;
    const double temperature = std::array{0.0, 0.125, 0.5}[seed % 3];
    Assignments<false> whole(network, laid.runtime);
    Generator elsewhere({seed, 1, 0}, 0, 0);
    whole.draw_all(elsewhere);
    const Bits can_occur = temperature == 0 ? hn::Not(whole.surely_failing()) : all();

    Assignments<true> partial(network, laid.runtime);
    GeneralChain<false> whole_chain(network, whole);
    GeneralChain<true> partial_chain(network, partial);
    Choices choices({seed, 0, 0}, 0);
    Choices same = choices;
    for (int sweep = 0; sweep < 12; ++sweep) {
      LaneCounter unused(network.size());
      whole_chain.sweep(temperature, choices, unused);
      partial_chain.sweep(temperature, same, unused);
      known.at(seed % 3) += compare_known(network, partial, whole, can_occur);
    }
  }
  for (const std::size_t count : known) EXPECT_GT(count, 10'000U);
}

TEST(Runs, HaveTheSameBitsOnEveryInstructionSet) {
  ByStage even;
  even.fill(1);
  const Schedule schedule(60, even, 0.01);
  for (std::uint64_t seed = 0; seed < 19; ++seed) {
    const LaidOut laid(small_or_long(seed));
    if (!laid.network) continue;
    const Terrain terrain(*laid.network);
    const auto bits_on = [&](InstructionSet set) {
      const Runs runs(terrain, laid.runtime, set);
      std::vector<std::uint64_t> bits{runs.try_coupling({16, 9}, {seed, 0, 0}).sweeps};
      for (const Batch& batch : {runs.forward(schedule, {seed, 1, 0}), runs.reverse(schedule, {20, 6}, {seed, 2, 0}),
                                 runs.reverse(schedule, {12, 6, true, 5}, {seed, 3, 0})}) {
        for (const double value : batch.ln_weights) bits.push_back(std::bit_cast<std::uint64_t>(value));
        for (const double value : batch.variances) bits.push_back(std::bit_cast<std::uint64_t>(value));
      }
      return bits;
    };
    const auto expected = bits_on(InstructionSet::portable);
    for (const InstructionSet set : instruction_sets()) ASSERT_EQ(bits_on(set), expected) << seed;
  }
}

}  // namespace
}  // namespace lllcount::annealing::HWY_NAMESPACE
