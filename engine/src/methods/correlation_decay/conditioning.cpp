#include "methods/correlation_decay/conditioning.hpp"

#include <algorithm>

#include "lll/neighbours.hpp"
#include "model/conditioning.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {
namespace {

constexpr std::uint64_t kStepsPerTerm = 12;
constexpr std::uint64_t kStepsPerNeighbour = 5;
constexpr std::uint64_t kStepsPerClass = 3;
// A rise in probability up to this is rounding, and well within the margin that every witness has.
constexpr double kNoRise = 1 + 0x1p-40;
// The least share of a term's probability by which the Z of a divisor, or of one value among several, is taken to move
// it.
constexpr double kLeastSway = 1.0 / 32;

// Unlike plain widening, this keeps an exact zero.
Interval scaled(Interval bounds, Interval factor, double roundoffs) {
  return bounds.upper == 0 ? bounds : (bounds * factor).widened(roundoffs);
}

}  // namespace

Expansion ConditioningExpander::expand(const Question& question, Policy policy, ExpansionMeter& meter) {
  constexpr Interval kUnknown{0, kInfinity};
  const Term root = untouched(question.root);
  if (root.probability <= kTiny) return meter.result(kUnknown);
  policy_ = policy;
  limit_ = question.limit;
  leaves_ = LeafRule(problem_.facts_of(root.id));
  states_.clear();
  partial_.values.clear();
  neighbours_.resize(1);
  contacts_.clear();
  shared_.clear();
  classes_.clear();
  parts_.clear();
  states_[states_.insert(root.id).first].removed = kRemovedEarlier;
  meter.told_apart = problem_.traits[root.id].told_apart;
  // An expansion that reads a constraint which tells merged values apart proves nothing, but the next one knows better.
  while (true) {
    meter.merged = 0;
    const Interval violation = spread(meter, question.tasks, [&](ConditioningExpander& self, double scale) {
      return self.expanded(root, 0, {scale * question.sharpness / root.probability, 0, 0, 0, 0, 0});
    });
    if (meter.is_exhausted()) return meter.result(kUnknown);
    if ((meter.merged & meter.told_apart) == 0) return meter.result((violation / probability_bounds(root)).widened(1));
  }
}

inline Interval ConditioningExpander::probability_bounds(const Term& term) const {
  if (term.probability == kCertain) return {1, 1};
  return Interval{term.probability, term.probability}.widened(problem_.roundoffs);
}

// The error of the probability of a class of values, and of a sum over the classes.
inline double ConditioningExpander::class_roundoffs(const Shared& shared) const {
  return problem_.roundoffs + static_cast<double>(system_.variables.domain_size(shared.literal.variable));
}

inline bool ConditioningExpander::is_strained(const Term& term) const {
  return term.probability > problem_.locals[term.id].probability * kNoRise;
}

inline Interval ConditioningExpander::leaf(const Term& term, const Context& context) const {
  const Local& local = problem_.locals[term.id];
  const double crowding = term.residual.assigned == 0 ? local.crowding : problem_.traits[term.id].assigned_crowding;
  const bool meets_touched = context.touched > 0 && (open_variables(term) & context.touched_bits) != 0;
  const Interval ratio = leaves_.ratio(local, crowding, meets_touched ? context.touched : 0, context.strain);
  return intersection((Interval{term.probability, term.probability} * ratio).widened(problem_.roundoffs + 1), {0, 1});
}

// Bit v % 64 for each variable v that is not assigned. A wide constraint would meet any other, and is not read.
inline std::uint64_t ConditioningExpander::open_variables(const Term& term) const {
  constexpr std::uint32_t kNarrow = 3;
  if (problem_.locals[term.id].width > kNarrow) return ~std::uint64_t{0};
  std::uint64_t bits = 0;
  for (const Literal literal : system_.scope(term.id)) {
    bits |= std::uint64_t{term.residual.assigned == 0 || partial_.is_open(literal) ? 1U : 0U} << literal.variable % 64;
  }
  return bits;
}

// Bounds on the probability that a term, which is not present, is violated given the assigned values and the present
// constraints. Its variables before `first_literal` are assigned, or in no present constraint. The result is {0, 0}
// only if it is exact.
inline Interval ConditioningExpander::marginal(const Term& term, std::size_t first_literal, const Context& context) {
  if (term.probability == 0) return {0, 0};
  if (term.probability == kCertain) return {1, 1};
  const Interval bounds = leaf(term, context);
  return refined(bounds, context.weight * bounds.width(), context.depth, [=](ConditioningExpander& self, double scale) {
    Context inner = context;
    inner.weight *= scale;
    const Interval narrower = self.expanded(term, first_literal, inner);
    return narrower.upper == 0 ? Interval{0, 0} : intersection(bounds, narrower);
  });
}

// Expands one term, and leaves the system as it found it.
Interval ConditioningExpander::expanded(const Term& term, std::size_t first_literal, Context context) {
  meter().count_term();
  meter().spend(kStepsPerTerm);
  const Frame frame{neighbours_.size(), contacts_.size(), shared_.size(), partial_.values.size(), states_.size()};
  const std::span<const Literal> scope = system_.scope(term.id);
  std::size_t next = first_literal;
  while (next < scope.size() && (policy_ == Policy::assign_at_once || shared_.size() == frame.first_shared)) {
    take_out_on(scope[next++], term, frame);
  }
  if (shared_.size() == frame.first_shared) return intersection(probability_bounds(term), {0, 1});
  add_strain(frame, context);
  ++context.depth;
  const Interval result =
      policy_ == Policy::assign_at_once ? at_once(term, frame, context) : in_turn(term, next, frame, context);
  for (; neighbours_.size() > frame.first_neighbour; neighbours_.pop_back()) {
    states_[neighbours_.back().state] = {neighbours_.back().term, 0};
  }
  contacts_.resize(frame.first_contact);
  shared_.resize(frame.first_shared);
  states_.truncate(frame.first_state);
  return result;
}

Interval ConditioningExpander::at_once(const Term& term, const Frame& frame, Context context) {
  const Interval dividend = violated_and_holding(term, frame, frame.first_shared, context);
  if (dividend.upper == 0) return dividend;
  context.weight *= std::max(dividend.upper, kLeastSway * term.probability);
  return (dividend / put_back(frame, context)).widened(1);
}

// The probability that the term is violated and the frame's neighbours hold, summed over the shared variables still
// open.
Interval ConditioningExpander::violated_and_holding(Term term, const Frame& frame, std::size_t next_shared,
                                                    Context context) {
  const std::uint32_t partial_before = partial_.values.size();
  const double needed = assign_needed_values(term, next_shared);
  const double mass = needed * std::min(term.probability, 1.0);
  Interval result{0, 0};
  if (term.probability > 0 && (next_shared == shared_.size() || term.probability == kCertain)) {
    context.weight *= mass;
    result = scaled(put_back(frame, context), probability_bounds(term), 1);
    take_out_again(frame);
  } else if (term.probability > 0) {
    context.weight *= needed;
    const bool goes_on =
        next_shared == frame.first_shared || meter().should_expand(context.weight * term.probability, context.depth);
    result = goes_on ? sum_over_values(term, frame, next_shared, context) : Interval{0, probability_bounds(term).upper};
  }
  if (partial_.values.size() == partial_before) return result;
  partial_.values.truncate(partial_before);
  return scaled(result, Interval{needed, needed}.widened(problem_.roundoffs), 1);
}

// Assigns the next shared variables for as long as a violation leaves them no choice, and returns the probability of
// that. Such a value is told apart already, by the term or by its assigned values.
inline double ConditioningExpander::assign_needed_values(Term& term, std::size_t& next_shared) {
  const std::size_t first = next_shared;
  double probability = 1;
  for (; next_shared < shared_.size(); ++next_shared) {
    const Literal literal = shared_[next_shared].literal;
    const std::optional<Value> value = needed_value(term.kind, term.residual, literal.value);
    if (!value) break;
    partial_.values[partial_.values.insert(literal.variable).first] = *value;
    assign(term.kind, term.residual, literal.value, *value);
    probability *= system_.variables.probability(literal.variable, *value);
  }
  if (next_shared > first) update_probability(term);
  return probability;
}

Interval ConditioningExpander::sum_over_values(const Term& term, const Frame& frame, std::size_t next_shared,
                                               const Context& context) {
  const Shared shared = shared_[next_shared];
  const std::size_t first_class = classes_.size();
  add_classes(shared, context.used);
  const std::uint32_t position = partial_.values.insert(shared.literal.variable).first;
  const double roundoffs = 2 * class_roundoffs(shared);
  Interval sum{0, 0};
  for (; classes_.size() > first_class; classes_.pop_back()) {
    const ValueClass each = classes_.back();
    partial_.values[position] = each.value;
    const Term rest = with_value(term, shared.literal, each.value);
    if (rest.probability == 0) continue;
    Context inner = context;
    inner.weight *= each.probability;
    inner.used |= set_of(each.value);
    ++inner.depth;
    const Interval part = scaled(violated_and_holding(rest, frame, next_shared + 1, inner),
                                 {each.probability, each.probability}, roundoffs);
    sum = {sum.lower + part.lower, sum.upper + part.upper};
  }
  partial_.values.truncate(position);
  return sum;
}

Interval ConditioningExpander::in_turn(const Term& term, std::size_t next_literal, const Frame& frame,
                                       const Context& context) {
  const Shared shared = shared_.back();
  const std::size_t first_class = classes_.size();
  const std::size_t first_part = parts_.size();
  add_classes(shared, context.used);
  const bool is_sole = classes_.size() == first_class + 1;
  const std::uint32_t position = partial_.values.insert(shared.literal.variable).first;
  const double roundoffs = class_roundoffs(shared);
  for (; classes_.size() > first_class; classes_.pop_back()) {
    const ValueClass each = classes_.back();
    partial_.values[position] = each.value;
    const Term rest = with_value(term, shared.literal, each.value);
    // A value's Z moves the mean as far as that value's term lies from it.
    const double sway =
        std::max(std::abs(std::min(rest.probability, 1.0) - term.probability), kLeastSway * term.probability);
    Context inner = context;
    inner.used |= set_of(each.value);
    inner.weight = is_sole ? 0 : context.weight * each.probability * sway;
    const Interval holding = put_back(frame, inner);
    if (holding.upper > 0) {
      inner.weight = context.weight * each.probability * std::max(holding.upper, kLeastSway);
      const Interval violation = marginal(rest, next_literal, inner);
      parts_.push_back({(holding * each.probability).widened(roundoffs), violation});
    }
    take_out_again(frame);
  }
  partial_.values.truncate(position);
  // With no part, the assigned values leave no solution, and the caller's own Z is in truth 0.
  const Interval mean =
      parts_.size() > first_part ? weighted_mean(std::span(parts_).subspan(first_part)) : Interval{0, 1};
  parts_.resize(first_part);
  return mean;
}

// Takes out the present constraints on a literal's variable, if that is open.
inline void ConditioningExpander::take_out_on(Literal literal, const Term& term, const Frame& frame) {
  meter().spend(1);
  if (term.residual.assigned > 0 && !partial_.is_open(literal)) return;
  const std::size_t first_contact = contacts_.size();
  const auto depth = static_cast<std::uint32_t>(frame.first_depth + shared_.size() - frame.first_shared);
  Shared shared{literal, set_of(literal.value), literal.value >= kRisingPolarity};
  for (const Occurrence occurrence : problem_.occurrences()[literal.variable]) {
    if (occurrence.constraint >= limit_ || meter().is_exhausted()) break;
    if (occurrence.constraint == term.id) continue;
    meter().spend(1);
    const Neighbour* const neighbour = take_out(occurrence.constraint, frame);
    if (neighbour == nullptr) continue;
    contacts_.push_back(
        {static_cast<std::uint32_t>(neighbour - &neighbours_[frame.first_neighbour]), depth, occurrence.value});
    shared.named |= set_of(occurrence.value);
    shared.is_linked = shared.is_linked || occurrence.value >= kRisingPolarity;
  }
  if (contacts_.size() > first_contact) shared_.push_back(shared);
}

// Stacks `id` if it is present. Returns its place in the stack, or null if it was taken out before this frame.
inline ConditioningExpander::Neighbour* ConditioningExpander::take_out(ConstraintId id, const Frame& frame) {
  const auto [position, is_new] = states_.insert(id);
  State& state = states_[position];
  if (is_new) {
    state.term = untouched(id);
    meter().told_apart |= problem_.traits[id].told_apart;
    meter().note_read(id);
  }
  if (state.removed == 0) {
    neighbours_.push_back({state.term, position});
    state.removed = static_cast<std::uint32_t>(neighbours_.size());
  }
  return state.removed > frame.first_neighbour ? &neighbours_[state.removed - 1] : nullptr;
}

// Takes the frame's neighbours out of the context's sums.
inline void ConditioningExpander::add_strain(const Frame& frame, Context& context) const {
  const std::span<const Neighbour> own = std::span(neighbours_).subspan(frame.first_neighbour);
  double touched = 0;
  double strain = 0;
  for (const Neighbour& at : own) {
    if (at.term.residual.assigned == 0) continue;
    const double load = at.term.probability * problem_.locals[at.term.id].lll_weight;
    touched += load;
    strain += is_strained(at.term) ? load : 0;
  }
  context.touched = lessened(context.touched, touched, own.size());
  context.strain = lessened(context.strain, strain, own.size());
}

// Values that no constraint on the variable names are alike for a plain reason. Where it is linked to others, they
// are alike only if swapping them in all variables keeps the assigned values and all that the expansion reads.
inline void ConditioningExpander::add_classes(const Shared& shared, ValueSet used) {
  const std::span<const double> probabilities = system_.variables.probabilities(shared.literal.variable);
  const std::size_t first = classes_.size();
  if (meter().is_exhausted()) return;
  if (shared.is_linked) {
    meter().merged |= add_value_classes(probabilities, meter().told_apart | used, true, classes_);
  } else {
    add_value_classes(probabilities, shared.named, false, classes_);
    meter().spend(probabilities.size() / 4);
  }
  meter().spend(kStepsPerClass * (classes_.size() - first));
}

inline ConditioningExpander::Term ConditioningExpander::with_value(Term term, Literal literal, Value value) {
  assign(term.kind, term.residual, literal.value, value);
  update_probability(term);
  return term;
}

// Once the meter is exhausted the whole expansion is void, and the quickest way out is to call everything satisfied.
inline void ConditioningExpander::update_probability(Term& term) {
  if (term.residual.memo == Residual::kHolds || meter().is_exhausted()) {
    term.probability = 0;
    return;
  }
  meter().spend(problem_.traits[term.id].steps);
  StopPoll poll(meter().runtime());
  term.probability = probability_left(system_[term.id], system_.variables, term.residual, partial_, poll);
}

// Stacks the frame's neighbours once more, as the assigned values leave them. False if those violate one.
inline bool ConditioningExpander::add_assigned_copies(const Frame& frame) {
  const std::size_t first = neighbours_.size();
  const std::size_t count = first - frame.first_neighbour;
  for (std::size_t place = frame.first_neighbour; place < first; ++place) neighbours_.push_back(neighbours_[place]);
  meter().spend(kStepsPerNeighbour * count + (contacts_.size() - frame.first_contact) / 2);
  for (const Contact contact : std::span(contacts_).subspan(frame.first_contact)) {
    if (contact.depth >= partial_.values.size()) break;
    Term& term = neighbours_[first + contact.neighbour].term;
    assign(term.kind, term.residual, contact.polarity, partial_.values[contact.depth]);
  }
  for (std::size_t place = first; place < first + count; ++place) {
    Term& term = neighbours_[place].term;
    if (term.residual.assigned > neighbours_[place - count].term.residual.assigned) update_probability(term);
    if (term.probability == kCertain) return false;
  }
  // The likeliest go first, while the least is in their way.
  std::ranges::sort(std::span(neighbours_).subspan(first), [](const Neighbour& a, const Neighbour& b) {
    return a.term.probability != b.term.probability ? a.term.probability > b.term.probability : a.term.id > b.term.id;
  });
  return true;
}

// Z of the frame's neighbours under the assigned values, which leaves them present. It is {0, 0} only if the assigned
// values violate one.
Interval ConditioningExpander::put_back(const Frame& frame, Context& context) {
  const std::size_t first = neighbours_.size();
  if (meter().is_exhausted() || !add_assigned_copies(frame)) {
    neighbours_.resize(first);
    return {0, 0};
  }
  const std::size_t last = neighbours_.size();
  const double weight = context.weight;
  Interval product{1, 1};
  for (std::size_t place = first; place < last && neighbours_[place].term.probability > 0; ++place) {
    const Neighbour at = neighbours_[place];
    // An error in r counts for more in 1 - r as r nears 1.
    context.weight = weight * (1 + 2 * at.term.probability) * std::max(product.upper, kLeastSway);
    const Interval violation = marginal(at.term, 0, context);
    if (violation.upper == 0) continue;  // The others imply it, so it can stay out.
    product = product * complement(violation);
    states_[at.state] = {at.term, 0};
    if (at.term.residual.assigned == 0) continue;
    const double load = at.term.probability * problem_.locals[at.term.id].lll_weight * kStrainMargin;
    context.touched += load;
    context.strain += is_strained(at.term) ? load : 0;
    context.touched_bits |= open_variables(at.term);
  }
  neighbours_.resize(first);
  return product.widened(2 * static_cast<double>(last - first));
}

inline void ConditioningExpander::take_out_again(const Frame& frame) {
  for (const Neighbour& at : std::span(neighbours_).subspan(frame.first_neighbour)) {
    states_[at.state].removed = kRemovedEarlier;
  }
}

}  // namespace lllcount
