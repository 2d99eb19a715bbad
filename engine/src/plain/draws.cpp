#include "plain/draws.hpp"

#include <numeric>

#include "lanes/pacer.hpp"
#include "model/kinds.hpp"
#include "model/kinds/chances.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plain/draws.cpp"
#include "lanes/targets.hpp"
// Once for each instruction set:
#include "lanes/assignments-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::plain::HWY_NAMESPACE {
namespace {

using namespace lanes::HWY_NAMESPACE;

constexpr std::size_t kQuickBatch = 1000;  // Constraints; with fewer, reading the clock would slow a batch.

// The lanes that violate one clause. After a dozen fair literals hardly a lane is left, so long clauses end early.
HWY_INLINE Bits violating_clause(const Bits* values, std::span<const Literal> scope) {
  constexpr std::size_t kBeforeTest = 14;
  Bits lanes = all();
  for (std::size_t first = 0;; first += kBeforeTest) {
    for (const Literal literal : scope.subspan(first, std::min(kBeforeTest, scope.size() - first))) {
      lanes = lanes & matching(values[literal.variable], literal.value);
    }
    if (first + kBeforeTest >= scope.size() || is_empty(lanes)) return lanes;
  }
}

// Tests an assignment in each lane.
class Tester {
 public:
  Tester(const lanes::Network& network, const lanes::Key& key, std::size_t first_word, const Runtime& runtime)
      : generator_(key, first_word, 0), state_(network, runtime), network_(network) {}

  Assignments<false>& draw() {
    state_.draw_all(generator_);
    return state_;
  }

  // Stretch by stretch, until no lane is left.
  Bits solutions() {
    Bits alive = all();
    ConstraintId id = 0;
    for (const lanes::Network::Stretch end : network_.stretches()) {
      for (; id < end.constraints; ++id) alive = without(alive, violating(id, alive));
      if (is_empty(alive)) break;
    }
    return alive;
  }

  void count_violations(LaneCounter& counter) {
    for (const ConstraintId id : id_range(0, network_.size())) counter.add(violating(id, all()));
  }

 private:
  HWY_INLINE Bits violating(ConstraintId id, Bits open) {
    if (only_clauses_) return violating_clause(values_, network_.system().scope(id));
    return state_.violating(network_.system()[id], open);
  }

  Generator generator_;
  Assignments<false> state_;
  const lanes::Network& network_;
  const Bits* values_ = state_.planes(0);
  bool only_clauses_ = network_.only_clauses();
};

// Makes each lane violate a constraint that is drawn in proportion to its chance.
class Violator {
 public:
  Violator(const lanes::Network& network, std::span<const Wide> running_mass, const Runtime& runtime)
      : system_(network.system()), running_mass_(running_mass), runtime_(runtime) {}

  // Only the word's total counts, so lanes with one constraint may stand together, and share its preparation.
  void plant_word(Assignments<false>& state, std::size_t word, Stream& stream) {
    std::array<ConstraintId, 64> ids{};
    for (ConstraintId& id : ids) id = static_cast<ConstraintId>(index_among_totals(running_mass_, stream.uniform()));
    if (!system_.only_atoms()) std::ranges::sort(ids);
    for (std::size_t lane = 0; lane < ids.size(); ++lane) plant(state, 64 * word + lane, ids[lane], stream);
  }

 private:
  void plant(Assignments<false>& state, std::size_t lane, ConstraintId id, Stream& stream) {
    const std::span<const Literal> scope = system_.scope(id);
    if (system_.kind(id) == Kind::atom) {
      for (const Literal literal : scope) state.set_value(literal.variable, lane, literal.value);
      return;
    }
    if (std::exchange(prepared_, id) != id) {
      runtime_.check_stop();
      sampler_.prepare(system_[id], system_.variables);
    }
    values_.resize(scope.size());
    sampler_.draw(stream, values_);
    for (std::size_t at = 0; at < scope.size(); ++at) state.set_value(scope[at].variable, lane, values_[at]);
  }

  const System& system_;
  std::span<const Wide> running_mass_;
  const Runtime& runtime_;
  ViolationSampler sampler_;
  std::optional<ConstraintId> prepared_;
  std::vector<Value> values_;
};

}  // namespace

std::uint64_t draw_solutions(const lanes::Network& network, std::uint64_t batches, const lanes::Key& key,
                             const Runtime& runtime) {
  std::uint64_t solutions = 0;
  for (std::size_t word = 0; word < lanes::kWords; word += kVectorWords) {
    Tester tester(network, key, word, runtime);
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
      tester.draw();
      solutions += count_lanes(tester.solutions());
      if (batch % 16 == 0 || network.size() > kQuickBatch) runtime.check_stop();
    }
  }
  return solutions;
}

Coverages draw_coverages(const lanes::Network& network, std::span<const Wide> running_mass, std::uint64_t batches,
                         const lanes::Key& key, const Runtime& runtime) {
  Coverages coverages;
  Violator violator(network, running_mass, runtime);
  for (std::size_t word = 0; word < lanes::kWords; word += kVectorWords) {
    Tester tester(network, key, word, runtime);
    std::vector<Stream> streams;
    for (std::size_t own = word; own < word + kVectorWords; ++own) streams.push_back(key.stream(own, 1));
    LaneCounter counter(network.size());
    LaneCounter::Counts counts;
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
      Assignments<false>& state = tester.draw();
      for (std::size_t own = 0; own < kVectorWords; ++own) violator.plant_word(state, own, streams[own]);
      tester.count_violations(counter);
      counter.take(counts);
      for (const std::int32_t count : counts) ++coverages[static_cast<std::uint32_t>(count)];
      runtime.check_stop();
    }
  }
  return coverages;
}

}  // namespace lllcount::plain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lllcount::plain {

Draws::Draws(const lanes::Network& network, const Runtime& runtime, lanes::InstructionSet set)
    : network_(network), runtime_(runtime), set_(set), running_mass_(network.size()) {
  std::partial_sum(network.chances().begin(), network.chances().end(), running_mass_.begin());
}

std::uint64_t Draws::count_solutions(std::uint64_t batches, const lanes::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_solutions)(network_, batches, key, runtime_);
}

Coverages Draws::count_coverages(std::uint64_t batches, const lanes::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_coverages)(network_, running_mass_, batches, key, runtime_);
}

// Each choice among n things is off by a few n roundoffs in all, and no draw is above 1. The choice of the constraint
// and those among a table's rows are within ln_error(), and the others are among one variable's values.
double Draws::coverage_error() const {
  double most_values = 0;
  for (const ConstraintId id : id_range(0, network_.size())) {
    if (network_.system().kind(id) == Kind::atom) continue;
    double values = 0;
    for (const Literal literal : network_.system().scope(id)) values += network_.die(literal.variable).values;
    most_values = std::max(most_values, values);
  }
  return 4 * network_.ln_error() + 16 * kRoundoff * most_values;
}

}  // namespace lllcount::plain
#endif
