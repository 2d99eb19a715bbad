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

}  // namespace
}  // namespace lllcount::testing
