// A sweep as it is defined, one lane at a time. The tuned chains are tested against it.
#if defined(LLLCOUNT_ANNEALING_REFERENCE_CHAIN) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_ANNEALING_REFERENCE_CHAIN
#undef LLLCOUNT_ANNEALING_REFERENCE_CHAIN
#else
#define LLLCOUNT_ANNEALING_REFERENCE_CHAIN
#endif

#include "bitslice/annealing/choices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::annealing::HWY_NAMESPACE {

class ReferenceChain {
 public:
  ReferenceChain(const bitslice::Network& network, Assignments<false>& state)
      : network_(network), state_(state), proposed_(state), on_(network.size()) {}

  // Adds the constraints that are violated before the sweep to `violations`.
  void sweep(double temperature, Choices& choices, LaneCounter& violations) {
    choices.coins.set_temperature(temperature);
    for (const ConstraintId id : id_range(0, network_.size())) {
      Bits violated = none();
      for (std::size_t lane = 0; lane < kVectorLanes; ++lane) set_lane(violated, lane, is_violated_in(id, lane));
      violations.add(violated);
      on_[id] = hn::Not(violated | choices.coins.next());
    }
    proposed_.draw_all(choices.proposals);
    for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
      for (const Variable variable : id_range(0, network_.variable_count())) redraw(variable, lane);
    }
  }

 private:
  // Takes the proposal, unless it violates a constraint that is on.
  void redraw(Variable variable, std::size_t lane) {
    const Value before = state_.value(variable, lane);
    state_.set_value(variable, lane, proposed_.value(variable, lane));
    for (const Occurrence at : network_.occurrences()[variable]) {
      if (lane_of(on_[at.constraint], lane) && is_violated_in(at.constraint, lane)) {
        return state_.set_value(variable, lane, before);
      }
    }
  }

  [[nodiscard]] bool is_violated_in(ConstraintId id, std::size_t lane) const {
    std::vector<Value> values;
    for (const Literal literal : network_.system().scope(id)) values.push_back(state_.value(literal.variable, lane));
    return is_violated(network_.system()[id], values);
  }

  const bitslice::Network& network_;
  Assignments<false>& state_;
  Assignments<false> proposed_;
  Planes on_;
};

}  // namespace lllcount::annealing::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
