// Independent assignments in the lanes: free ones, or ones that are made to violate a constraint.
#if defined(LLLCOUNT_BITSLICE_TESTER) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_BITSLICE_TESTER
#undef LLLCOUNT_BITSLICE_TESTER
#else
#define LLLCOUNT_BITSLICE_TESTER
#endif

#include "bitslice/assignments-inl.hpp"
#include "model/kinds/probabilities.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::bitslice::HWY_NAMESPACE {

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
  Tester(const Network& network, const Key& key, std::size_t first_word, const Runtime& runtime)
      : generator_(key, first_word, 0), state_(network, runtime), network_(network) {}

  Assignments<false>& draw() {
    state_.draw_all(generator_);
    return state_;
  }

  [[nodiscard]] const Assignments<false>& state() const { return state_; }

  // Stretch by stretch, until no lane is left.
  Bits solutions() {
    Bits alive = all();
    ConstraintId id = 0;
    for (const Network::Stretch end : network_.stretches()) {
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
  const Network& network_;
  const Bits* values_ = state_.planes(0);
  bool only_clauses_ = network_.only_clauses();
};

// Makes each lane violate a constraint that is drawn in proportion to its probability.
class Violator {
 public:
  Violator(const Network& network, std::span<const ExtendedFloat> running_mass, const Runtime& runtime)
      : system_(network.system()), running_mass_(running_mass), poll_(runtime) {}

  // Lanes with one constraint are served together, and share its preparation.
  void plant_word(Assignments<false>& state, std::size_t word, Stream& stream) {
    std::array<std::uint64_t, 64> choices{};  // A constraint, times 64, plus a lane.
    for (std::size_t lane = 0; lane < 64; ++lane) {
      choices[lane] = 64 * index_among_totals(running_mass_, stream.uniform()) + lane;
    }
    if (!system_.only_nogoods()) std::ranges::sort(choices);
    for (const std::uint64_t choice : choices) {
      plant(state, 64 * word + choice % 64, static_cast<ConstraintId>(choice / 64), stream);
    }
  }

 private:
  void plant(Assignments<false>& state, std::size_t lane, ConstraintId id, Stream& stream) {
    const std::span<const Literal> scope = system_.scope(id);
    poll_.add(scope.size());
    if (system_.kind(id) == Kind::nogood) {
      for (const Literal literal : scope) state.set_value(literal.variable, lane, literal.value);
      return;
    }
    if (std::exchange(prepared_, id) != id) sampler_.prepare(system_[id], system_.variables, poll_);
    values_.resize(scope.size());
    sampler_.draw(stream, values_, poll_);
    for (std::size_t at = 0; at < scope.size(); ++at) state.set_value(scope[at].variable, lane, values_[at]);
  }

  const System& system_;
  std::span<const ExtendedFloat> running_mass_;
  StopPoll poll_;
  ViolationSampler sampler_;
  std::optional<ConstraintId> prepared_;
  std::vector<Value> values_;
};

// One vector of assignments, each of which was made to violate a constraint.
struct Planted {
  std::size_t first_word;
  const Assignments<false>& state;
  const LaneCounter::Counts& violations;
  std::span<Stream> streams;  // One for each word.
};

// Calls take(planted) for each vector of each batch.
template <class Take>
HWY_INLINE void draw_planted(const Network& network, std::span<const ExtendedFloat> running_mass, std::uint64_t batches,
                             const Key& key, const Runtime& runtime, const Take& take) {
  Violator violator(network, running_mass, runtime);
  for (std::size_t word = 0; word < kWords; word += kVectorWords) {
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
      take(Planted{word, state, counts, streams});
      runtime.check_stop();
    }
  }
}

}  // namespace lllcount::bitslice::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
