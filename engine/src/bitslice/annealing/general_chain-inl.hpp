// Sweeps over constraints of any kind: of whole assignments, or of all that agree with a partial one.
#if defined(LLLCOUNT_ANNEALING_GENERAL_CHAIN) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_ANNEALING_GENERAL_CHAIN
#undef LLLCOUNT_ANNEALING_GENERAL_CHAIN
#else
#define LLLCOUNT_ANNEALING_GENERAL_CHAIN
#endif

#include "bitslice/annealing/choices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::annealing::HWY_NAMESPACE {

// If kPartial: an assignment that agrees with the state, and that can occur at the temperature, still agrees with it
// after both have been swept with the same choices.
template <bool kPartial>
class GeneralChain {
 public:
  GeneralChain(const bitslice::Network& network, Assignments<kPartial>& state)
      : network_(network), state_(state), maybe_on_(network.size()), surely_on_(kPartial ? network.size() : 0) {}

  // Adds the constraints that are violated before the sweep to `violations`, unless kPartial.
  void sweep(double temperature, Choices& choices, LaneCounter& violations) {
    choices.coins.set_temperature(temperature);
    ConstraintId id = 0;
    Variable variable = 0;
    for (const bitslice::Network::Stretch end : network_.stretches()) {
      for (; id < end.constraints; ++id) switch_on(id, temperature, choices.coins.next(), violations);
      for (; variable < end.variables; ++variable) redraw(variable, choices.proposals);
    }
  }

 private:
  HWY_INLINE Bits violating(ConstraintId id, Bits open) { return state_.violating(network_.system()[id], open); }

  HWY_INLINE void switch_on(ConstraintId id, double temperature, Bits coin, LaneCounter& violations) {
    // No assignment that can occur at temperature 0 violates anything.
    const Bits violated = kPartial && temperature == 0 ? none() : violating(id, all());
    maybe_on_[id] = hn::Not(coin | without(violated, state_.any_unknown(network_.system().scope(id))));
    if (kPartial) {
      surely_on_[id] = hn::Not(coin | violated);
    } else {
      violations.add(violated);
    }
  }

  // The lanes whose value could turn a constraint that holds into one that does not.
  [[nodiscard]] HWY_INLINE Bits pushing(Variable variable, Polarity polarity) const {
    if (polarity == kMixedPolarity) return all();
    return polarity == kRisingPolarity ? hn::Not(state_.may_have(variable, 0)) : state_.may_have(variable, polarity);
  }

  [[nodiscard]] HWY_INLINE bool is_fixed_bit(Variable variable) const {
    const std::span<const double> probabilities = network_.system().variables.probabilities(variable);
    return probabilities.size() == 2 && (probabilities[0] == 0 || probabilities[1] == 0);
  }

  HWY_INLINE void redraw(Variable variable, Generator& proposals) {
    Bits* value = state_.planes(variable);
    const std::size_t planes = state_.plane_count(variable);
    Bits before[kMostPlanes];
    for (std::size_t plane = 0; plane < planes; ++plane) before[plane] = value[plane];
    const Bits was_unknown = state_.unknown(variable);
    state_.draw_one(variable, proposals);
    state_.set_unknown(variable, none());
    // Were it refused, as it can be where there is no solution, it would get a value that has no weight.
    if (kPartial && is_fixed_bit(variable)) return;

    Bits maybe_refused = none();
    Bits surely_refused = none();
    for (const Occurrence at : network_.occurrences()[variable]) {
      const Bits refused = violating(at.constraint, maybe_on_[at.constraint] & pushing(variable, at.value));
      maybe_refused = maybe_refused | refused;
      if (!kPartial) continue;
      const Bits doubt = state_.any_unknown(network_.system().scope(at.constraint));
      surely_refused = surely_refused | without(refused & surely_on_[at.constraint], doubt);
    }

    if (network_.die(variable).values == 2) {
      // A refusal shows that the variable had the other value.
      const Bits differs = was_unknown | (value[0] ^ before[0]);
      state_.set_unknown(variable, without(maybe_refused, surely_refused) & differs);
      value[0] = value[0] ^ (kPartial ? surely_refused : maybe_refused);
      return;
    }
    Bits differs = none();
    for (std::size_t plane = 0; plane < planes; ++plane) {
      differs = differs | (value[plane] ^ before[plane]);
      value[plane] = select(maybe_refused, before[plane], value[plane]);
    }
    state_.set_unknown(variable, maybe_refused & (was_unknown | without(differs, surely_refused)));
  }

  const bitslice::Network& network_;
  Assignments<kPartial>& state_;
  Planes maybe_on_;
  Planes surely_on_;
};

}  // namespace lllcount::annealing::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
