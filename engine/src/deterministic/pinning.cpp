#include "deterministic/pinning.hpp"

#include <algorithm>

#include "analysis/neighbours.hpp"

namespace lllcount {
namespace {

constexpr std::uint32_t kRemovedEarlier = 1;  // Below every place in the stack of neighbours but the dummy's.
constexpr std::uint64_t kStepsPerTerm = 8;
constexpr std::uint64_t kStepsPerNeighbour = 4;

}  // namespace

PinningExpander::PinningExpander(const Problem& problem)
    : problem_(problem), system_(problem.system()), occurrences_(problem.occurrences()) {}

Expansion PinningExpander::expand(const Question& question, Meter& meter) {
  meter_ = &meter;
  limit_ = question.limit;
  states_.clear();
  pins_.clear();
  neighbours_.resize(1);
  states_[states_.insert(question.root).first].removed = kRemovedEarlier;
  return meter.result(ratio(question.root, false, {question.sharpness, 0, 0}));
}

// The pins spoil the witness only through the constraints that they touch. Without those it holds, and they all
// hold with chance at least 1 - strain.
Interval PinningExpander::leaf_ratio(const Local& local, double strain) const {
  const double slack = strain < 1 ? (1 + 0x1p-20) / (1 - strain) : kInfinity;
  const double crowding = local.crowding * problem_.max_lift + (strain > 0 ? local.boost * strain : 0);
  const double lower = 1 - crowding * (problem_.max_lift == 1 ? 1 + 0x1p-20 : slack) - 4 * kRoundoff;
  return {lower > 0 ? lower : 0, local.lift == 1 ? 1 : local.lift * slack};
}

double PinningExpander::strain_of(ConstraintId id, double chance, std::uint32_t pinned) const {
  return pinned == 0 ? 0 : chance * problem_.locals[id].lift;
}

// Bounds on the chance that `id`, which is not present, is violated given the pins and the present constraints.
Interval PinningExpander::marginal(ConstraintId id, State state, Context context) {
  const Interval chance{state.chance > kTiny ? state.chance : 0, state.chance};
  const auto scaled = [&](Interval bounds) {
    return intersection((chance * bounds).widened(problem_.roundoffs + 1), {0, 1});
  };
  const Interval leaf = scaled(leaf_ratio(problem_.locals[id], context.strain));
  // The caller multiplies by 1 - r, so an error in r counts for more as r nears 1.
  const double weight = context.weight / std::max(1 - state.chance, 0.25);
  if (!meter_->should_expand(weight * leaf.width(), context.depth)) return leaf;
  const Interval expanded = ratio(id, state.pinned > 0, {weight * state.chance, context.strain, context.depth + 1});
  return expanded.upper == 0 ? Interval{0, 0} : intersection(leaf, scaled(expanded));
}

Interval PinningExpander::ratio(ConstraintId id, bool has_pins, Context context) {
  meter_->count_term();
  const std::size_t first = neighbours_.size();
  const std::uint32_t states_before = states_.size();
  const std::uint32_t pins_before = pins_.size();
  const bool possible = pin(id, has_pins);
  const std::span<Neighbour> own(neighbours_.begin() + static_cast<std::ptrdiff_t>(first), neighbours_.end());
  const auto count = static_cast<double>(own.size());
  meter_->spend(kStepsPerTerm + kStepsPerNeighbour * own.size());

  Interval result{0, 0};
  if (possible) {
    // The likeliest go first: a later one that they imply is then seen at once to be impossible to violate.
    std::ranges::sort(own, [](const Neighbour& a, const Neighbour& b) {
      return a.chance_after != b.chance_after ? a.chance_after > b.chance_after : a.id > b.id;
    });
    double leaving = 0;
    for (const Neighbour& at : own) leaving += strain_of(at.id, at.chance_before, at.pinned_before);
    context.strain = std::max(context.strain - leaving, 0.0) + context.strain * (count + 1) * 0x1p-40;

    const Interval pinned = survival(first, true, context);
    pins_.truncate(pins_before);
    context.weight *= pinned.upper;
    const Interval unpinned = survival(first, false, context);
    result = (pinned.widened(2 * count) / unpinned.widened(2 * count)).widened(1);
  }

  for (const Neighbour& at : std::span(neighbours_).subspan(first)) {
    states_[at.state] = {at.chance_before, at.pinned_before, 0};
  }
  pins_.truncate(pins_before);
  states_.truncate(states_before);
  neighbours_.resize(first);
  return meter_->is_exhausted() ? Interval{0, kInfinity} : result;
}

// Pins the open variables of `id`, takes its neighbours out and stacks them. False if that violates one of them.
bool PinningExpander::pin(ConstraintId id, bool has_pins) {
  const std::size_t first = neighbours_.size();
  for (const Literal literal : system_.scope(id)) {
    const std::span<const Occurrence> all = occurrences_[literal.variable];
    if (all.size() == 1 || (has_pins && pins_.contains(literal.variable))) continue;
    const std::span<const Occurrence> list = below(all, limit_);
    meter_->spend(1 + list.size());
    if (meter_->is_exhausted()) return false;
    pins_.insert(literal.variable);
    const double boost = 1 / system_.variables.chance(literal.variable, literal.value);
    for (const Occurrence occurrence : list) {
      const ConstraintId other = occurrence.constraint;
      const auto [position, is_new] = states_.insert(other);
      State& state = states_[position];
      if (is_new) {
        state.chance = problem_.locals[other].chance;
        meter_->note_read(other);
      }
      if (state.removed == 0) {
        neighbours_.push_back({other, position, state.pinned, state.pinned, state.chance, state.chance});
        state.removed = static_cast<std::uint32_t>(neighbours_.size());
      }
      if (state.removed <= first) continue;
      Neighbour& neighbour = neighbours_[state.removed - 1];
      ++neighbour.pinned_after;
      neighbour.chance_after = occurrence.value == literal.value ? neighbour.chance_after * boost : 0;
    }
  }
  for (Neighbour& at : std::span(neighbours_).subspan(first)) {
    if (at.chance_after == 0) continue;
    if (at.pinned_after == problem_.locals[at.id].width) return false;
    if (at.chance_before <= kTiny) at.chance_after = recomputed_chance(at.id);
  }
  return true;
}

// A chance that was too small for a double cannot be scaled up; it is multiplied out afresh.
double PinningExpander::recomputed_chance(ConstraintId id) {
  double chance = 1;
  for (const Literal literal : system_.scope(id)) {
    if (!pins_.contains(literal.variable)) chance *= system_.variables.chance(literal.variable, literal.value);
  }
  meter_->spend(system_.scope(id).size());
  return std::max(chance, kTiny);
}

// The chance that the neighbours stacked from `first` on all hold, after the pins or before them. It puts them back
// one by one, and at the end takes them out again.
Interval PinningExpander::survival(std::size_t first, bool after, Context context) {
  const std::size_t last = neighbours_.size();
  Interval product{1, 1};
  for (std::size_t place = first; place < last; ++place) {
    const Neighbour at = neighbours_[place];
    const State state =
        after ? State{at.chance_after, at.pinned_after, 0} : State{at.chance_before, at.pinned_before, 0};
    if (state.chance == 0) break;  // Satisfied ones are sorted last.
    const double weight = context.weight * (after ? product.upper : 1);
    const Interval violation = marginal(at.id, state, {weight, context.strain, context.depth});
    if (violation.upper == 0) continue;  // The others imply it, so it can stay out.
    product = product * complement(violation);
    product.upper = std::max(product.upper, kTiny);
    states_[at.state] = state;
    context.strain += strain_of(at.id, state.chance, state.pinned) * (1 + 0x1p-20);
  }
  for (const Neighbour& at : std::span(neighbours_).subspan(first)) states_[at.state].removed = kRemovedEarlier;
  return product;
}

}  // namespace lllcount
