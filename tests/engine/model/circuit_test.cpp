// Circuits built in code, against a truth table that is kept beside them.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <cmath>
#include <lllcount/lllcount.hpp>
#include <random>

namespace lllcount::testing {
namespace {

constexpr std::size_t kEvents = 9;
using Table = std::bitset<1U << kEvents>;

// Gates of every kind over shared and negated inputs, constants among them.
class RandomCircuit {
 public:
  explicit RandomCircuit(std::uint64_t seed) : random_(seed) {
    for (std::size_t event = 0; event < kEvents; ++event) {
      probabilities_.push_back(
          std::array{0.5, 0.3, 0.9, 0.05, seed % 2 == 0 ? 1e-9 : 0.2, seed % 5 == 0 ? 0 : 0.6}[random_() % 6]);
      Table table;
      for (std::size_t row = 0; row < table.size(); ++row) table[row] = ((row >> event) & 1U) != 0;
      signals_.emplace_back(circuit_.add_event(probabilities_.back()), table);
    }
    signals_.emplace_back(Circuit::constant(false), Table());
    for (int gate = 0; gate < 12; ++gate) add_gate();
  }

  [[nodiscard]] Instance instance() const { return circuit_.instance(signals_.back().first); }
  [[nodiscard]] const Table& top() const { return signals_.back().second; }

  [[nodiscard]] double probability_of(const Table& table) const {
    long double total = 0;
    for (std::size_t row = 0; row < table.size(); ++row) {
      long double probability = table[row] ? 1 : 0;
      for (std::size_t event = 0; event < kEvents; ++event)
        probability *= ((row >> event) & 1U) != 0 ? probabilities_[event] : 1 - probabilities_[event];
      total += probability;
    }
    return static_cast<double>(total);
  }

 private:
  void add_gate() {
    std::vector<Circuit::Signal> inputs;
    std::vector<Table> tables;
    for (std::size_t count = 2 + random_() % 4; count > 0; --count) {
      const auto& [signal, table] = signals_[random_() % signals_.size()];
      const bool negated = random_() % 4 == 0;
      inputs.push_back(negated ? !signal : signal);
      tables.push_back(negated ? ~table : table);
    }
    const std::size_t least = random_() % (inputs.size() + 1);  // 0 stands for parity.
    Table table;
    for (std::size_t row = 0; row < table.size(); ++row) {
      const auto ones =
          static_cast<std::size_t>(std::ranges::count_if(tables, [&](const Table& at) { return at[row]; }));
      table[row] = least == 0 ? ones % 2 == 1 : ones >= least;
    }
    signals_.emplace_back(least == 0 ? circuit_.odd(inputs) : circuit_.at_least(least, inputs), table);
  }

  std::mt19937_64 random_;
  Circuit circuit_;
  std::vector<double> probabilities_;
  std::vector<std::pair<Circuit::Signal, Table>> signals_;
};

void expect_within(const Estimate& bounds, double truth) {
  EXPECT_LE(bounds.lower, truth + std::abs(truth) * 1e-14);
  EXPECT_GE(bounds.upper, truth - std::abs(truth) * 1e-14);
}

TEST(Circuit, IsCountedExactlyAtFullPrecisionOnBothSides) {
  for (std::uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RandomCircuit built(seed);
    const Result result = count(built.instance(), {.method = Method::exact});
    const double fails = built.probability_of(built.top());
    ASSERT_EQ(result.guarantee, Guarantee::exact);
    EXPECT_FALSE(result.rests_on_stated_bounds);
    EXPECT_NEAR(result.failure_probability.estimate, fails, fails * 1e-11);
    expect_within(result.failure_probability, fails);
    const double holds = built.probability_of(~built.top());
    if (holds > 0 && holds < 0.5) expect_within(result.ln_probability, std::log(holds));
  }
}

TEST(Circuit, IsSampled) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const RandomCircuit built(seed);
    const double fails = built.probability_of(built.top());
    if (fails < 1e-3) continue;
    const Result result = count(built.instance(), {.epsilon = 0.02, .delta = 1e-4, .method = Method::plain});
    EXPECT_EQ(result.status, Status::ok) << result.reason;
    EXPECT_EQ(result.count_is_positive, true);
    EXPECT_FALSE(result.rests_on_stated_bounds);
    expect_within(result.failure_probability, fails);
  }
}

TEST(Circuit, TakesFurtherConstraintsAndWeights) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const RandomCircuit built(seed);
    Instance instance = built.instance();
    const std::size_t added = instance.at_most(1, {{0, 1}, {1, 1}, {2, 1}});
    Table violated;
    for (std::size_t row = 0; row < violated.size(); ++row) violated[row] = std::popcount(row & 7U) > 1;
    expect_within(count(instance, {.method = Method::exact}).failure_probability,
                  built.probability_of(built.top() | violated));
    if (const double holds = built.probability_of(~built.top()); holds > 0) {
      expect_within(marginal(instance, added, {.method = Method::exact}).probability,
                    built.probability_of(violated & ~built.top()) / holds);
    }
    for (Variable event = 0; event < kEvents; ++event) instance.set_weights(event, {1, 1});
    EXPECT_EQ(count(instance).exact_count, std::to_string((built.top() | violated).count()));
  }
}

TEST(Circuit, RefusesBadArguments) {
  Circuit circuit;
  for (const double bad : {-0.1, 1.5, std::nan("")}) EXPECT_THROW(circuit.add_event(bad), InvalidArgument);
  EXPECT_THROW(circuit.add_event(0.5, 0.6), InvalidArgument);
  const Circuit::Signal event = circuit.add_event(0.5);
  EXPECT_THROW((void)Circuit().instance(event), InvalidArgument);
  EXPECT_THROW(circuit.at_least(10'000, std::vector(20'000, event)), InvalidArgument);
  EXPECT_NEAR(count(circuit.instance(!circuit.add_event(0.25))).failure_probability.estimate, 0.75, 1e-14);
}

// Two votes that share most inputs, some of them gates, negated or constant.
TEST(Circuit, KeepsALargeVoteAsOneGate) {
  constexpr unsigned kVoters = 12;
  for (unsigned seed = 0; seed < 12 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const auto probability = [&](unsigned event) { return seed % 4 == 0 ? 0.5 : 0.1 + 0.07 * ((event + seed) % 11); };
    const unsigned least = 2 + seed % 10;
    const unsigned too_many = 2 + seed * 7 % 9;
    Circuit circuit;
    std::vector<Circuit::Signal> events;
    for (unsigned event = 0; event < kVoters; ++event) events.push_back(circuit.add_event(probability(event)));
    std::vector<Circuit::Signal> first(events.begin() + 1, events.end());
    first.push_back(circuit.all_of({events[0], events[5]}));
    first.push_back(Circuit::constant(true));
    std::vector<Circuit::Signal> second(events.begin(), events.end() - 2);
    for (unsigned event = 0; event < 5; ++event) second[event] = !second[event];
    const Instance instance =
        circuit.instance(circuit.odd({circuit.at_least(least, first), circuit.at_least(too_many, second)}));

    double truth = 0;
    double with_last = 0;
    for (unsigned row = 0; row < 1U << kVoters; ++row) {
      const int ones = std::popcount(row >> 1U) + ((row & 33U) == 33U ? 1 : 0) + 1;
      if ((ones >= static_cast<int>(least)) == (std::popcount((row ^ 31U) & 1023U) >= static_cast<int>(too_many)))
        continue;
      double term = 1;
      for (unsigned event = 0; event < kVoters; ++event)
        term *= ((row >> event) & 1U) != 0 ? probability(event) : 1 - probability(event);
      truth += term;
      with_last += row >> (kVoters - 1) != 0 ? term : 0;
    }
    EXPECT_NEAR(count(instance, {.method = Method::exact}).failure_probability.estimate, truth, 1e-12);
    expect_within(count(instance, {.epsilon = 0.05, .delta = 1e-6, .method = Method::plain}).failure_probability,
                  truth);
    EXPECT_NEAR(variable_marginals(instance).variables.back().values[1].estimate, with_last / truth, 1e-10);
  }
}

TEST(Circuit, CountsAVoteOfAThousand) {
  Circuit circuit;
  std::vector<Circuit::Signal> events(1000);
  for (Circuit::Signal& event : events) event = circuit.add_event(0.4);
  double tail = 0;
  for (int ones = 500; ones <= 1000; ++ones) {
    tail += std::exp(std::lgamma(1001) - std::lgamma(ones + 1) - std::lgamma(1001 - ones) + ones * std::log(0.4) +
                     (1000 - ones) * std::log(0.6));
  }
  const Result result = count(circuit.instance(circuit.at_least(500, events)));
  EXPECT_EQ(result.guarantee, Guarantee::exact);
  EXPECT_NEAR(result.failure_probability.estimate / tail, 1, 1e-9);
}

}  // namespace
}  // namespace lllcount::testing
