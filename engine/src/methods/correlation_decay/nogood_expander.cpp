#include "methods/correlation_decay/nogood_expander.hpp"

#include <algorithm>

#include "lll/neighbours.hpp"

namespace lllcount {
namespace {

constexpr std::size_t kShortList = 16;
constexpr std::uint64_t kStepsPerNogoodTerm = 8;
constexpr std::uint64_t kStepsPerNogoodNeighbour = 5;

}  // namespace

NogoodExpander::NogoodExpander(const Problem& problem)
    : problem_(problem), system_(problem.system()), occurrences_(problem.occurrences()) {}

Expansion NogoodExpander::expand(const Question& question, Policy policy, ExpansionMeter& meter) {
  policy_ = policy;
  limit_ = question.limit;
  leaves_ = LeafRule(problem_.facts_of(question.root));
  states_.clear();
  partial_.clear();
  neighbours_.resize(1);
  states_[states_.insert(question.root).first].removed = kRemovedEarlier;
  return meter.result(spread(meter, question.tasks, [&](NogoodExpander& self, double scale) {
    return self.ratio(question.root, false, {scale * question.sharpness, 0, 0, 0, 0});
  }));
}

// `relief` is a part of the crowding that belongs to a constraint not present.
inline Interval NogoodExpander::leaf_ratio(ConstraintId id, double relief, const Context& context) const {
  const Local& local = problem_.locals[id];
  const bool meets_strain = context.strain > 0 && (open_variables(id) & context.strained) != 0;
  return leaves_.ratio(local, local.crowding - relief, meets_strain ? context.strain : 0, context.strain);
}

// Bit v % 64 for each variable v that is not assigned. A wide constraint would meet any other, and is not read.
inline std::uint64_t NogoodExpander::open_variables(ConstraintId id) const {
  constexpr std::uint32_t kNarrow = 3;
  if (problem_.locals[id].width > kNarrow) return ~std::uint64_t{0};
  std::uint64_t bits = 0;
  for (const Literal literal : system_.scope(id)) {
    bits |= std::uint64_t{partial_.contains(literal.variable) ? 0U : 1U} << literal.variable % 64;
  }
  return bits;
}

// Bounds on the probability that `id`, which is not present, is violated given the assigned values and the present
// constraints.
inline Interval NogoodExpander::marginal(ConstraintId id, State state, double relief, Context context) {
  const Interval leaf = times_probability(leaf_ratio(id, relief, context), state.probability);
  // The caller multiplies by 1 - r, so an error in r counts for more as r nears 1.
  const double weight = context.weight * (1 + 2 * state.probability);
  return refined(leaf, weight * leaf.width(), context.depth, [=](NogoodExpander& self, double scale) {
    Context inner = context;
    inner.weight = scale * weight * state.probability;
    ++inner.depth;
    const Interval expanded = self.ratio(id, state.assigned > 0, inner);
    return expanded.upper == 0 ? Interval{0, 0}
                               : intersection(leaf, self.times_probability(expanded, state.probability));
  });
}

inline Interval NogoodExpander::times_probability(Interval ratio, double probability) const {
  return intersection(
      (Interval{probability > kTiny ? probability : 0, probability} * ratio).widened(problem_.roundoffs + 1), {0, 1});
}

// Expands one term, and leaves the system as it found it. The result is {0, 0} only if the ratio is exactly 0.
Interval NogoodExpander::ratio(ConstraintId id, bool is_touched, Context context) {
  meter().count_term();
  meter().spend(kStepsPerNogoodTerm);
  // A neighbour that conflicts with `id` does not count it in its crowding, and conditioning in turn finds that out
  // late.
  const Local& local = problem_.locals[id];
  const bool is_counted = id < problem_.asserted && (policy_ == Policy::assign_at_once || local.lll_weight == 1);
  context.parent_probability = is_counted && local.probability > kTiny ? local.probability : 0;
  const std::size_t first = neighbours_.size();
  const std::uint32_t states_before = states_.size();
  const std::uint32_t partial_before = partial_.size();
  const Interval result = policy_ == Policy::assign_at_once ? ratio_at_once(id, is_touched, context)
                                                            : ratio_in_turn(id, is_touched, context);
  for (; neighbours_.size() > first; neighbours_.pop_back()) {
    const Neighbour& at = neighbours_.back();
    states_[at.state] = {at.probability_before, at.assigned_before, 0};
  }
  partial_.truncate(partial_before);
  states_.truncate(states_before);
  return meter().is_exhausted() ? Interval{0, kInfinity} : result;
}

Interval NogoodExpander::ratio_at_once(ConstraintId id, bool is_touched, Context context) {
  const std::size_t first = neighbours_.size();
  const std::uint32_t partial_before = partial_.size();
  for (const Literal literal : system_.scope(id)) {
    const std::span<const Occurrence> list = open_list(literal.variable, id, is_touched);
    if (list.empty()) continue;
    partial_.insert(literal.variable);
    const double boost = 1 / system_.variables.probability(literal.variable, literal.value);
    for (const Occurrence occurrence : list) {
      if (occurrence.constraint >= limit_) break;
      Neighbour* const neighbour = occurrence.constraint == id ? nullptr : take_out(occurrence.constraint, first);
      if (neighbour == nullptr) continue;
      ++neighbour->assigned_after;
      neighbour->probability_after = occurrence.value == literal.value ? neighbour->probability_after * boost : 0;
    }
  }
  complete(first, context);
  const std::size_t last = neighbours_.size();
  Context assigned_context = context;
  const Interval assigned = put_back(first, last, Side::after, assigned_context);
  if (assigned.upper == 0) return assigned;
  take_out_again(first, last);
  partial_.truncate(partial_before);
  context.weight *= std::max(assigned.upper, kLeastDivisorWeight);
  return (assigned / put_back(first, last, Side::before, context)).widened(1);
}

Interval NogoodExpander::ratio_in_turn(ConstraintId id, bool is_touched, Context context) {
  const double weight = context.weight;
  Interval product{1, 1};
  for (const Literal literal : system_.scope(id)) {
    const std::size_t first = neighbours_.size();
    for (const Occurrence occurrence : open_list(literal.variable, id, is_touched)) {
      if (occurrence.constraint >= limit_) break;
      Neighbour* const neighbour = occurrence.constraint == id ? nullptr : take_out(occurrence.constraint, first);
      if (neighbour == nullptr) continue;
      ++neighbour->assigned_after;
      neighbour->probability_after /= system_.variables.probability(literal.variable, occurrence.value);
      neighbour->value = occurrence.value;
    }
    if (neighbours_.size() == first) continue;
    partial_.insert(literal.variable);
    complete(first, context);
    context.weight = weight * std::min(product.upper, 1.0);
    const Interval factor = literal_ratio(literal, first, context);
    if (factor.upper == 0) return factor;
    product = (product * factor).widened(1);
  }
  return product;
}

// The literal's probability given the present constraints and those stacked from `first` on, over its plain
// probability. Leaves its variable assigned to its value, and the constraints that this does not satisfy present.
inline Interval NogoodExpander::literal_ratio(Literal literal, std::size_t first, Context& context) {
  const std::size_t last = neighbours_.size();
  const std::span<const double> probabilities = system_.variables.probabilities(literal.variable);
  meter().spend(probabilities.size());
  Interval others{0, 0};
  std::pair<std::size_t, std::size_t> own;
  for (std::size_t value = 0, place = first; value < probabilities.size(); ++value) {
    const std::size_t from = place;
    while (place < last && neighbours_[place].value == value) ++place;
    if (value == literal.value) {
      own = {from, place};
      continue;
    }
    Interval holds{1, 1};
    if (place > from) {
      Context branch = context;
      branch.weight *= probabilities[value];
      holds = put_back(from, place, Side::after, branch);
      take_out_again(from, place);
    }
    others = {others.lower + holds.lower * probabilities[value], others.upper + holds.upper * probabilities[value]};
  }
  context.weight *= std::clamp(others.upper, kLeastDivisorWeight, 1.0);
  const Interval holds = put_back(own.first, own.second, Side::after, context);
  if (holds.upper == 0) return holds;
  const Interval odds = others.widened(static_cast<double>(probabilities.size())) / holds;
  const double probability = probabilities[literal.value];
  return Interval{1 / (probability + odds.upper), 1 / (probability + odds.lower)}.widened(problem_.roundoffs + 4);
}

// The constraints on a variable of `id` that may be present, and perhaps some past the limit after them. None if
// it is assigned already or no other has it.
inline std::span<const Occurrence> NogoodExpander::open_list(Variable variable, ConstraintId id, bool is_touched) {
  std::span<const Occurrence> list = occurrences_[variable];
  if (list.size() > kShortList) list = below(list, limit_);
  if (list.empty() || list[list.front().constraint == id && list.size() > 1 ? 1 : 0].constraint >= limit_) return {};
  if (list.size() == 1 && list.front().constraint == id) return {};
  if (is_touched && partial_.contains(variable)) return {};
  meter().spend(1 + list.size());
  return meter().is_exhausted() ? std::span<const Occurrence>() : list;
}

// Stacks `id` if it is present. Returns its place in the stack, or null if it was taken out before `first`.
inline NogoodExpander::Neighbour* NogoodExpander::take_out(ConstraintId id, std::size_t first) {
  const auto [position, is_new] = states_.insert(id);
  State& state = states_[position];
  if (is_new) {
    state.probability = problem_.locals[id].probability;
    meter().note_read(id);
  }
  if (state.removed == 0) {
    neighbours_.push_back({id, position, state.assigned, state.assigned, state.probability, state.probability, 0});
    state.removed = static_cast<std::uint32_t>(neighbours_.size());
  }
  return state.removed > first ? &neighbours_[state.removed - 1] : nullptr;
}

// Finishes the neighbours stacked from `first` on, takes their strain out of the context, and orders them.
inline void NogoodExpander::complete(std::size_t first, Context& context) {
  const std::span<Neighbour> own = std::span(neighbours_).subspan(first);
  meter().spend(kStepsPerNogoodNeighbour * own.size());
  double leaving = 0;
  for (Neighbour& at : own) {
    leaving += strain_of(at.id, at.probability_before, at.assigned_before);
    if (at.probability_after == 0) continue;
    if (at.assigned_after == problem_.locals[at.id].width) {
      at.probability_after = kInfinity;
    } else if (at.probability_before <= kTiny) {
      at.probability_after = recomputed_probability(at.id);
    }
  }
  context.strain = lessened(context.strain, leaving, own.size());
  if (own.size() < 2) return;
  // The likeliest go first: a later one that they imply is then seen at once to be impossible to violate.
  std::ranges::sort(own, [](const Neighbour& a, const Neighbour& b) {
    if (a.value != b.value) return a.value < b.value;
    return a.probability_after != b.probability_after ? a.probability_after > b.probability_after : a.id > b.id;
  });
}

// Z of the neighbours stacked at [first, last). It is {0, 0} only if the assigned values violate one of them.
inline Interval NogoodExpander::put_back(std::size_t first, std::size_t last, Side side, Context& context) {
  Interval product{1, 1};
  for (std::size_t place = first; place < last; ++place) {
    const Neighbour at = neighbours_[place];
    const bool after = side == Side::after;
    const State state =
        after ? State{at.probability_after, at.assigned_after, 0} : State{at.probability_before, at.assigned_before, 0};
    if (state.probability == kInfinity) return {0, 0};
    if (state.probability == 0) break;  // The satisfied ones come last.
    // Violating this neighbour raises the parent's probability by at least the factor by which the assigned values
    // raised its own.
    const double relief =
        at.probability_before > kTiny ? context.parent_probability * (at.probability_after / at.probability_before) : 0;
    Context own = context;
    if (after) own.weight *= product.upper;
    const Interval violation = marginal(at.id, state, relief, own);
    if (violation.upper == 0) continue;  // The others imply it, so it can stay out.
    product = product * complement(violation);
    product.upper = std::max(product.upper, kTiny);
    states_[at.state] = state;
    context.strain += strain_of(at.id, state.probability, state.assigned) * kStrainMargin;
    if (state.assigned > 0) context.strained |= open_variables(at.id);
  }
  return product.widened(2 * static_cast<double>(last - first));
}

inline void NogoodExpander::take_out_again(std::size_t first, std::size_t last) {
  for (std::size_t place = first; place < last; ++place) states_[neighbours_[place].state].removed = kRemovedEarlier;
}

inline double NogoodExpander::strain_of(ConstraintId id, double probability, std::uint32_t assigned) const {
  return assigned == 0 ? 0 : probability * problem_.locals[id].lll_weight;
}

// A probability that was too small for a double cannot be scaled up; it is multiplied out afresh.
double NogoodExpander::recomputed_probability(ConstraintId id) {
  double probability = 1;
  for (const Literal literal : system_.scope(id)) {
    if (!partial_.contains(literal.variable))
      probability *= system_.variables.probability(literal.variable, literal.value);
  }
  meter().spend(system_.scope(id).size());
  return std::max(probability, kTiny);
}

}  // namespace lllcount
