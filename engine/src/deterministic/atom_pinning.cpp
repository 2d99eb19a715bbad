#include "deterministic/atom_pinning.hpp"

#include <algorithm>

#include "analysis/neighbours.hpp"

namespace lllcount {
namespace {

constexpr std::uint32_t kRemovedEarlier = 1;  // The place of the dummy at the bottom of the stack of neighbours.
constexpr std::size_t kShortList = 16;
constexpr std::uint64_t kStepsPerTerm = 8;
constexpr std::uint64_t kStepsPerNeighbour = 5;
// A divisor that is left at [0, 1] leaves its quotient unbounded, however small the dividend.
constexpr double kLeastDivisorWeight = 1.0 / 64;

}  // namespace

AtomPinningExpander::AtomPinningExpander(const Problem& problem)
    : problem_(problem), system_(problem.system()), occurrences_(problem.occurrences()) {}

Expansion AtomPinningExpander::expand(const Question& question, Policy policy, Meter& meter) {
  policy_ = policy;
  limit_ = question.limit;
  leaves_ = LeafRule(problem_.facts_of(question.root));
  states_.clear();
  pins_.clear();
  neighbours_.resize(1);
  states_[states_.insert(question.root).first].removed = kRemovedEarlier;
  return meter.result(spread(meter, question.tasks, [&](AtomPinningExpander& self, double scale) {
    return self.ratio(question.root, false, {scale * question.sharpness, 0, 0, 0, 0});
  }));
}

// `relief` is a part of the crowding that belongs to a constraint not present.
inline Interval AtomPinningExpander::leaf_ratio(ConstraintId id, double relief, const Context& context) const {
  const Local& local = problem_.locals[id];
  const bool meets_strain = context.strain > 0 && (open_variables(id) & context.strained) != 0;
  return leaves_.ratio(local, local.crowding - relief, meets_strain ? context.strain : 0, context.strain);
}

// Bit v % 64 for each variable v that is not pinned. A wide constraint would meet any other, and is not read.
inline std::uint64_t AtomPinningExpander::open_variables(ConstraintId id) const {
  constexpr std::uint32_t kNarrow = 3;
  if (problem_.locals[id].width > kNarrow) return ~std::uint64_t{0};
  std::uint64_t bits = 0;
  for (const Literal literal : system_.scope(id)) {
    bits |= std::uint64_t{pins_.contains(literal.variable) ? 0U : 1U} << literal.variable % 64;
  }
  return bits;
}

// Bounds on the chance that `id`, which is not present, is violated given the pins and the present constraints.
inline Interval AtomPinningExpander::marginal(ConstraintId id, State state, double relief, Context context) {
  const Interval leaf = times_chance(leaf_ratio(id, relief, context), state.chance);
  // The caller multiplies by 1 - r, so an error in r counts for more as r nears 1.
  const double weight = context.weight * (1 + 2 * state.chance);
  return refined(leaf, weight * leaf.width(), context.depth, [=](AtomPinningExpander& self, double scale) {
    Context inner = context;
    inner.weight = scale * weight * state.chance;
    ++inner.depth;
    const Interval expanded = self.ratio(id, state.pinned > 0, inner);
    return expanded.upper == 0 ? Interval{0, 0} : intersection(leaf, self.times_chance(expanded, state.chance));
  });
}

inline Interval AtomPinningExpander::times_chance(Interval ratio, double chance) const {
  return intersection((Interval{chance > kTiny ? chance : 0, chance} * ratio).widened(problem_.roundoffs + 1), {0, 1});
}

// Expands one term, and leaves the system as it found it. The result is {0, 0} only if the ratio is exactly 0.
Interval AtomPinningExpander::ratio(ConstraintId id, bool has_pins, Context context) {
  meter().count_term();
  meter().spend(kStepsPerTerm);
  // A neighbour that conflicts with `id` does not count it in its crowding, and pinning in turn finds that out late.
  const Local& local = problem_.locals[id];
  const bool is_counted = id < problem_.asserted && (policy_ == Policy::pin_at_once || local.lift == 1);
  context.parent_chance = is_counted && local.chance > kTiny ? local.chance : 0;
  const std::size_t first = neighbours_.size();
  const std::uint32_t states_before = states_.size();
  const std::uint32_t pins_before = pins_.size();
  const Interval result =
      policy_ == Policy::pin_at_once ? ratio_at_once(id, has_pins, context) : ratio_in_turn(id, has_pins, context);
  for (; neighbours_.size() > first; neighbours_.pop_back()) {
    const Neighbour& at = neighbours_.back();
    states_[at.state] = {at.chance_before, at.pinned_before, 0};
  }
  pins_.truncate(pins_before);
  states_.truncate(states_before);
  return meter().is_exhausted() ? Interval{0, kInfinity} : result;
}

Interval AtomPinningExpander::ratio_at_once(ConstraintId id, bool has_pins, Context context) {
  const std::size_t first = neighbours_.size();
  const std::uint32_t pins_before = pins_.size();
  for (const Literal literal : system_.scope(id)) {
    const std::span<const Occurrence> list = open_list(literal.variable, id, has_pins);
    if (list.empty()) continue;
    pins_.insert(literal.variable);
    const double boost = 1 / system_.variables.chance(literal.variable, literal.value);
    for (const Occurrence occurrence : list) {
      if (occurrence.constraint >= limit_) break;
      Neighbour* const neighbour = occurrence.constraint == id ? nullptr : take_out(occurrence.constraint, first);
      if (neighbour == nullptr) continue;
      ++neighbour->pinned_after;
      neighbour->chance_after = occurrence.value == literal.value ? neighbour->chance_after * boost : 0;
    }
  }
  complete(first, context);
  const std::size_t last = neighbours_.size();
  Context pinned_context = context;
  const Interval pinned = put_back(first, last, Side::after, pinned_context);
  if (pinned.upper == 0) return pinned;
  take_out_again(first, last);
  pins_.truncate(pins_before);
  context.weight *= std::max(pinned.upper, kLeastDivisorWeight);
  return (pinned / put_back(first, last, Side::before, context)).widened(1);
}

Interval AtomPinningExpander::ratio_in_turn(ConstraintId id, bool has_pins, Context context) {
  const double weight = context.weight;
  Interval product{1, 1};
  for (const Literal literal : system_.scope(id)) {
    const std::size_t first = neighbours_.size();
    for (const Occurrence occurrence : open_list(literal.variable, id, has_pins)) {
      if (occurrence.constraint >= limit_) break;
      Neighbour* const neighbour = occurrence.constraint == id ? nullptr : take_out(occurrence.constraint, first);
      if (neighbour == nullptr) continue;
      ++neighbour->pinned_after;
      neighbour->chance_after /= system_.variables.chance(literal.variable, occurrence.value);
      neighbour->value = occurrence.value;
    }
    if (neighbours_.size() == first) continue;
    pins_.insert(literal.variable);
    complete(first, context);
    context.weight = weight * std::min(product.upper, 1.0);
    const Interval factor = literal_ratio(literal, first, context);
    if (factor.upper == 0) return factor;
    product = (product * factor).widened(1);
  }
  return product;
}

// The literal's chance given the present constraints and those stacked from `first` on, over its plain chance.
// Leaves its variable pinned to its value, and the constraints that this does not satisfy present.
inline Interval AtomPinningExpander::literal_ratio(Literal literal, std::size_t first, Context& context) {
  const std::size_t last = neighbours_.size();
  const std::span<const double> chances = system_.variables.chances(literal.variable);
  meter().spend(chances.size());
  Interval others{0, 0};
  std::pair<std::size_t, std::size_t> own;
  for (std::size_t value = 0, place = first; value < chances.size(); ++value) {
    const std::size_t from = place;
    while (place < last && neighbours_[place].value == value) ++place;
    if (value == literal.value) {
      own = {from, place};
      continue;
    }
    Interval holds{1, 1};
    if (place > from) {
      Context branch = context;
      branch.weight *= chances[value];
      holds = put_back(from, place, Side::after, branch);
      take_out_again(from, place);
    }
    others = {others.lower + holds.lower * chances[value], others.upper + holds.upper * chances[value]};
  }
  context.weight *= std::clamp(others.upper, kLeastDivisorWeight, 1.0);
  const Interval holds = put_back(own.first, own.second, Side::after, context);
  if (holds.upper == 0) return holds;
  const Interval odds = others.widened(static_cast<double>(chances.size())) / holds;
  const double chance = chances[literal.value];
  return Interval{1 / (chance + odds.upper), 1 / (chance + odds.lower)}.widened(problem_.roundoffs + 4);
}

// The constraints on a variable of `id` that may be present, and perhaps some past the limit after them. None if
// it is pinned already or no other has it.
inline std::span<const Occurrence> AtomPinningExpander::open_list(Variable variable, ConstraintId id, bool has_pins) {
  std::span<const Occurrence> list = occurrences_[variable];
  if (list.size() > kShortList) list = below(list, limit_);
  if (list.empty() || list[list.front().constraint == id && list.size() > 1 ? 1 : 0].constraint >= limit_) return {};
  if (list.size() == 1 && list.front().constraint == id) return {};
  if (has_pins && pins_.contains(variable)) return {};
  meter().spend(1 + list.size());
  return meter().is_exhausted() ? std::span<const Occurrence>() : list;
}

// Stacks `id` if it is present. Returns its place in the stack, or null if it was taken out before `first`.
inline AtomPinningExpander::Neighbour* AtomPinningExpander::take_out(ConstraintId id, std::size_t first) {
  const auto [position, is_new] = states_.insert(id);
  State& state = states_[position];
  if (is_new) {
    state.chance = problem_.locals[id].chance;
    meter().note_read(id);
  }
  if (state.removed == 0) {
    neighbours_.push_back({id, position, state.pinned, state.pinned, state.chance, state.chance, 0});
    state.removed = static_cast<std::uint32_t>(neighbours_.size());
  }
  return state.removed > first ? &neighbours_[state.removed - 1] : nullptr;
}

// Finishes the neighbours stacked from `first` on, takes their strain out of the context, and orders them.
inline void AtomPinningExpander::complete(std::size_t first, Context& context) {
  const std::span<Neighbour> own = std::span(neighbours_).subspan(first);
  meter().spend(kStepsPerNeighbour * own.size());
  double leaving = 0;
  for (Neighbour& at : own) {
    leaving += strain_of(at.id, at.chance_before, at.pinned_before);
    if (at.chance_after == 0) continue;
    if (at.pinned_after == problem_.locals[at.id].width) {
      at.chance_after = kInfinity;
    } else if (at.chance_before <= kTiny) {
      at.chance_after = recomputed_chance(at.id);
    }
  }
  context.strain = lessened(context.strain, leaving, own.size());
  if (own.size() < 2) return;
  // The likeliest go first: a later one that they imply is then seen at once to be impossible to violate.
  std::ranges::sort(own, [](const Neighbour& a, const Neighbour& b) {
    if (a.value != b.value) return a.value < b.value;
    return a.chance_after != b.chance_after ? a.chance_after > b.chance_after : a.id > b.id;
  });
}

// Z of the neighbours stacked at [first, last). It is {0, 0} only if the pins violate one of them.
inline Interval AtomPinningExpander::put_back(std::size_t first, std::size_t last, Side side, Context& context) {
  Interval product{1, 1};
  for (std::size_t place = first; place < last; ++place) {
    const Neighbour at = neighbours_[place];
    const bool after = side == Side::after;
    const State state =
        after ? State{at.chance_after, at.pinned_after, 0} : State{at.chance_before, at.pinned_before, 0};
    if (state.chance == kInfinity) return {0, 0};
    if (state.chance == 0) break;  // The satisfied ones come last.
    // Violating this neighbour raises the parent's chance by at least the factor by which the pins raised its own.
    const double relief = at.chance_before > kTiny ? context.parent_chance * (at.chance_after / at.chance_before) : 0;
    Context own = context;
    if (after) own.weight *= product.upper;
    const Interval violation = marginal(at.id, state, relief, own);
    if (violation.upper == 0) continue;  // The others imply it, so it can stay out.
    product = product * complement(violation);
    product.upper = std::max(product.upper, kTiny);
    states_[at.state] = state;
    context.strain += strain_of(at.id, state.chance, state.pinned) * kStrainMargin;
    if (state.pinned > 0) context.strained |= open_variables(at.id);
  }
  return product.widened(2 * static_cast<double>(last - first));
}

inline void AtomPinningExpander::take_out_again(std::size_t first, std::size_t last) {
  for (std::size_t place = first; place < last; ++place) states_[neighbours_[place].state].removed = kRemovedEarlier;
}

inline double AtomPinningExpander::strain_of(ConstraintId id, double chance, std::uint32_t pinned) const {
  return pinned == 0 ? 0 : chance * problem_.locals[id].lift;
}

// A chance that was too small for a double cannot be scaled up; it is multiplied out afresh.
double AtomPinningExpander::recomputed_chance(ConstraintId id) {
  double chance = 1;
  for (const Literal literal : system_.scope(id)) {
    if (!pins_.contains(literal.variable)) chance *= system_.variables.chance(literal.variable, literal.value);
  }
  meter().spend(system_.scope(id).size());
  return std::max(chance, kTiny);
}

}  // namespace lllcount
