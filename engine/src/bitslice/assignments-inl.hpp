// One assignment in each lane, and the test of every kind of constraint on all of them at once.
#if defined(LLLCOUNT_BITSLICE_ASSIGNMENTS) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_BITSLICE_ASSIGNMENTS
#undef LLLCOUNT_BITSLICE_ASSIGNMENTS
#else
#define LLLCOUNT_BITSLICE_ASSIGNMENTS
#endif

#include "bitslice/network.hpp"
#include "bitslice/pacer.hpp"
#include "bitslice/random-inl.hpp"
#include "model/kinds.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::bitslice::HWY_NAMESPACE {

inline constexpr std::size_t kMostPlanes = 16;

// If kPartial, a variable may be unknown in some lanes, and its planes mean nothing there. Draws and tests throw
// Interrupted on a stop.
template <bool kPartial>
class Assignments {
 public:
  // If kPartial, all variables start unknown. Otherwise they start with no values at all.
  Assignments(const Network& network, const Runtime& runtime)
      : network_(network),
        pacer_(runtime),
        planes_(network.plane_count()),
        unknown_(kPartial ? network.variable_count() : 0) {
    if (!kPartial) return;
    for (std::size_t plane = 0; plane < network.plane_count(); ++plane) planes_[plane] = none();
    for (std::size_t variable = 0; variable < network.variable_count(); ++variable) unknown_[variable] = all();
  }

  HWY_INLINE Bits* planes(Variable variable) { return &planes_[network_.first_plane(variable)]; }
  [[nodiscard]] HWY_INLINE const Bits* planes(Variable variable) const {
    return &planes_[network_.first_plane(variable)];
  }
  [[nodiscard]] HWY_INLINE std::size_t plane_count(Variable variable) const {
    return network_.first_plane(variable + 1) - network_.first_plane(variable);
  }
  [[nodiscard]] HWY_INLINE Bits unknown(Variable variable) const { return kPartial ? unknown_[variable] : none(); }
  HWY_INLINE void set_unknown(Variable variable, Bits lanes) {
    if (kPartial) unknown_[variable] = lanes;
  }

  // The lanes in which some variable is unknown.
  [[nodiscard]] Bits uncoalesced() const {
    Bits lanes = none();
    for (const Variable variable : id_range(0, network_.variable_count())) lanes = lanes | unknown(variable);
    return lanes;
  }
  // The lanes in which known values alone violate some constraint.
  Bits surely_failing() {
    Bits lanes = none();
    for (const ConstraintId id : id_range(0, network_.size())) {
      lanes = lanes | violating(network_.system()[id], hn::Not(lanes | any_unknown(network_.system().scope(id))));
    }
    return lanes;
  }

  // By its distribution.
  HWY_INLINE void draw_one(Variable variable, Generator& generator) {
    pacer_.add_draw(network_.die(variable));
    draw(network_.dice(), network_.die(variable), generator, planes(variable));
  }
  void draw_all(Generator& generator) {
    Generator own = generator;
    for (const Variable variable : id_range(0, network_.variable_count())) draw_one(variable, own);
    generator = own;
  }

  [[nodiscard]] Value value(Variable variable, std::size_t lane) const {
    Value value = 0;
    for (std::size_t plane = plane_count(variable); plane-- > 0;) {
      value = 2 * value + static_cast<Value>(lane_of(planes(variable)[plane], lane));
    }
    return value;
  }
  void set_value(Variable variable, std::size_t lane, Value value) {
    for (std::size_t plane = 0; plane < plane_count(variable); ++plane) {
      set_lane(planes(variable)[plane], lane, ((value >> plane) & 1U) != 0);
    }
  }

  // The lanes in which the variable has this value, or is unknown.
  [[nodiscard]] HWY_INLINE Bits may_have(Variable variable, Value value) const {
    Bits equal = matching(planes(variable)[0], value);
    for (std::size_t plane = 1; plane < plane_count(variable); ++plane) {
      equal = equal & matching(planes(variable)[plane], value >> plane);
    }
    return equal | unknown(variable);
  }

  [[nodiscard]] HWY_INLINE Bits any_unknown(std::span<const Literal> scope) const {
    Bits lanes = none();
    for (const Literal literal : scope) lanes = lanes | unknown(literal.variable);
    return lanes;
  }

  // The lanes of `open` that violate the constraint. A lane with unknown variables is left out only if no values
  // of them would.
  HWY_INLINE Bits violating(const Constraint& constraint, Bits open) {
    pacer_.add_test(constraint);
    switch (constraint.kind) {
      case Kind::nogood:
        for (const Literal literal : constraint.literals) open = open & may_have(literal.variable, literal.value);
        return open;
      case Kind::at_most:
      case Kind::sum:
        return open & past_bound(constraint);
      case Kind::not_all_equal:
        return open & all_equal(constraint.literals);
      case Kind::table:
        if (constraint.payload->rows.size() > kMostRows * constraint.literals.size()) break;
        return open & in_rows(constraint);
      case Kind::oracle:
        break;
      case Kind::circuit:
        return open & (output_of(*constraint.payload->circuit, constraint.literals) | any_unknown(constraint.literals));
    }
    return violating_one_by_one(constraint, open);
  }

 private:
  static constexpr std::size_t kMostRows = kLanes;  // Past this, looking up each lane is cheaper.

  // Adds the scores to a counter that starts bound + 1 short of overflowing. Unknown variables score the most.
  [[nodiscard]] Bits past_bound(const Constraint& constraint) const {
    const auto digits = static_cast<std::size_t>(std::bit_width(constraint.bound));
    Bits sum[32];
    for (std::size_t digit = 0; digit < digits; ++digit) sum[digit] = all_if(~(constraint.bound >> digit));
    Bits overflow = none();
    for (const Literal literal : constraint.literals) {
      const Variable variable = literal.variable;
      const bool is_summed = constraint.kind == Kind::sum;
      Bits carry = is_summed ? none() : may_have(variable, literal.value);
      std::size_t digit = 0;
      for (; is_summed && digit < plane_count(variable); ++digit) {
        Bits score = planes(variable)[digit];
        if (kPartial) score = select(unknown(variable), all_if((network_.die(variable).values - 1) >> digit), score);
        if (digit >= digits) {
          carry = carry | score;
          continue;
        }
        const Bits before = sum[digit];
        sum[digit] = before ^ score ^ carry;
        carry = majority(before, score, carry);
      }
      for (; digit < digits; ++digit) {
        const Bits before = sum[digit];
        sum[digit] = before ^ carry;
        carry = before & carry;
      }
      overflow = overflow | carry;
    }
    return overflow;
  }

  // No plane has both a known 0 and a known 1.
  [[nodiscard]] Bits all_equal(std::span<const Literal> scope) const {
    Bits differ = none();
    for (std::size_t plane = 0, most = 1; plane < most; ++plane) {
      Bits zeros = none();
      Bits ones = none();
      for (const Literal literal : scope) {
        const std::size_t count = plane_count(literal.variable);
        const Bits bit = plane < count ? planes(literal.variable)[plane] : none();
        zeros = zeros | hn::Not(bit | unknown(literal.variable));
        ones = ones | without(bit, unknown(literal.variable));
        most = std::max(most, count);
      }
      differ = differ | (zeros & ones);
    }
    return hn::Not(differ);
  }

  [[nodiscard]] Bits in_rows(const Constraint& constraint) const {
    const std::vector<std::uint16_t>& rows = constraint.payload->rows;
    Bits found = none();
    for (std::size_t cell = 0; cell < rows.size();) {
      Bits equal = all();
      for (const Literal literal : constraint.literals) equal = equal & may_have(literal.variable, rows[cell++]);
      found = found | equal;
    }
    return found;
  }

  // A counter that starts `needed` short of overflowing.
  static Bits vote(std::span<const Aig::Wire> wires, std::uint32_t needed, const Bits* nodes) {
    const auto digits = static_cast<std::size_t>(std::bit_width(needed - 1));
    Bits sum[32];
    for (std::size_t digit = 0; digit < digits; ++digit) sum[digit] = all_if(~((needed - 1) >> digit));
    Bits overflow = none();
    for (const Aig::Wire wire : wires) {
      Bits carry = matching(nodes[wire / 2], wire);
      for (std::size_t digit = 0; digit < digits; ++digit) {
        const Bits before = sum[digit];
        sum[digit] = before ^ carry;
        carry = before & carry;
      }
      overflow = overflow | carry;
    }
    return overflow;
  }

  Bits output_of(const Aig& aig, std::span<const Literal> scope) {
    if (!nodes_) nodes_.emplace(aig.inputs + aig.gates());  // An instance has one circuit at most.
    Bits* const nodes = nodes_->data();
    Bits* next = nodes;
    for (const Literal literal : scope) *next++ = *planes(literal.variable);
    for (std::size_t index = 0; index < aig.gates(); ++index) {
      const std::span<const Aig::Wire> wires = aig.wires_of(index);
      Bits gate = all();
      if (aig.needed[index] < wires.size()) {
        gate = vote(wires, aig.needed[index], nodes);
      } else {
        for (const Aig::Wire wire : wires) gate = gate & matching(nodes[wire / 2], wire);
      }
      *next++ = gate;
    }
    return matching(nodes[aig.output / 2], aig.output);
  }

  Bits violating_one_by_one(const Constraint& constraint, Bits open) {
    const Bits asked = without(open, any_unknown(constraint.literals));
    Words violated = to_words(open);
    values_.resize(constraint.literals.size());
    for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
      if (!lane_of(asked, lane)) continue;
      for (std::size_t at = 0; at < values_.size(); ++at) values_[at] = value(constraint.literals[at].variable, lane);
      if (!is_violated(constraint, values_)) violated[lane / 64] ^= std::uint64_t{1} << (lane % 64);
    }
    return to_bits(violated);
  }

  const Network& network_;
  Pacer pacer_;
  Planes planes_;
  Planes unknown_;
  std::optional<Planes> nodes_;
  std::vector<Value> values_;
};

}  // namespace lllcount::bitslice::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
