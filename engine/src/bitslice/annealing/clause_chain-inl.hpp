// Sweeps over clauses, at a few vector operations a literal.
#if defined(LLLCOUNT_ANNEALING_CLAUSE_CHAIN) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_ANNEALING_CLAUSE_CHAIN
#undef LLLCOUNT_ANNEALING_CLAUSE_CHAIN
#else
#define LLLCOUNT_ANNEALING_CLAUSE_CHAIN
#endif

#include "bitslice/annealing/choices-inl.hpp"
#include "bitslice/annealing/wiring.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::annealing::HWY_NAMESPACE {

// A literal "matches" if it has the value that violates its clause. A literal's slot says where all the later ones
// match, and the clause's own slot where it is on and all those that have been redrawn match.
class ClauseChain {
 public:
  ClauseChain(const bitslice::Network& network, const Wiring& wiring, Assignments<false>& state)
      : network_(network), wiring_(wiring), values_(state.planes(0)), slots_(wiring.slots) {}

  // Adds the clauses that are violated before the sweep to `violations`.
  void sweep(double temperature, Choices& choices, LaneCounter& violations) {
    choices.coins.set_temperature(temperature);
    if (wiring_.is_monotone) return sweep_with<true>(choices, violations);
    sweep_with<false>(choices, violations);
  }

 private:
  static constexpr std::size_t kAhead = 48;  // Literals whose variables are being fetched.

  // The lanes that have the lowest bit of `value`.
  template <bool kMonotone>
  static HWY_INLINE Bits matching(Bits plane, std::uint32_t value) {
    return kMonotone ? plane : bitslice::HWY_NAMESPACE::matching(plane, value);
  }

  template <bool kMonotone>
  HWY_NOINLINE void sweep_with(Choices& choices, LaneCounter& violations) {
    const Wiring::Use* use = wiring_.uses.data();
    bitslice::Network::Stretch from{0, 0};
    for (const bitslice::Network::Stretch to : network_.stretches()) {
      open<kMonotone>(from.constraints, to.constraints, choices.coins, violations);
      use = redraw<kMonotone>(from.variables, to.variables, use, choices.proposals);
      from = to;
    }
  }

  // Vector stores may alias anything, so these loops copy what they need into locals.
  template <bool kMonotone>
  HWY_INLINE void open(ConstraintId first, ConstraintId last, Coins& coins, LaneCounter& violations) {
    const Literal* const literals = network_.system().literals.data();
    const std::uint32_t* const starts = network_.system().starts.data();
    const std::uint32_t* const rows = wiring_.rows.data();
    const Bits* const values = values_;
    Bits* const slots = slots_.data();
    const std::size_t ahead = std::min<std::size_t>(kAhead, starts[network_.size()] - starts[last]);
    for (ConstraintId clause = first; clause < last; ++clause) {
      const Literal* const scope = literals + starts[clause];
      Bits* const row = slots + rows[clause];
      Bits later = all();
      for (std::size_t left = starts[clause + 1] - starts[clause]; left > 0; --left) {
        prefetch(values + scope[left - 1 + ahead].variable);
        row[left] = later;
        later = later & matching<kMonotone>(values[scope[left - 1].variable], scope[left - 1].value);
      }
      violations.add(later);
      *row = hn::Not(later | coins.next());
    }
  }

  template <bool kMonotone>
  HWY_INLINE const Wiring::Use* redraw(Variable first, Variable last, const Wiring::Use* use, Generator& proposals) {
    Bits* const values = values_;
    Bits* const slots = slots_.data();
    Generator generator = proposals;
    for (Variable variable = first; variable < last; ++variable) {
      const Wiring::Use* const end = use + network_.occurrences()[variable].size();
      draw(network_.dice(), network_.die(variable), generator, values + variable);
      const Bits proposal = values[variable];
      Bits refused = none();
      for (const Wiring::Use* at = use; at != end; ++at) {
        const Bits others = slots[at->row] & slots[at->slot_and_value / 2];
        refused = refused | (kMonotone ? others : others & matching<false>(proposal, at->slot_and_value));
      }
      const Bits value = kMonotone ? without(proposal, refused) : proposal ^ refused;
      values[variable] = value;
      for (; use != end; ++use) {
        slots[use->row] = slots[use->row] & matching<kMonotone>(value, use->slot_and_value);
      }
    }
    proposals = generator;
    return use;
  }

  const bitslice::Network& network_;
  const Wiring& wiring_;
  Bits* values_;
  Planes slots_;
};

}  // namespace lllcount::annealing::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
