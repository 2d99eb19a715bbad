#include "methods/correlation_decay/absorbing.hpp"

#include <array>

#include "lll/neighbours.hpp"
#include "methods/correlation_decay/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::correlation_decay;

// Without a witness an LLL weight may be infinite.
double weighted(double probability, double lll_weight) { return probability == 0 ? 0 : probability * lll_weight; }

}  // namespace

Expansion AbsorbingExpander::expand(const Question& question, Policy policy, ExpansionMeter& meter) {
  policy_ = policy;
  limit_ = question.limit;
  removed_.clear();
  violated_.clear();
  holding_.clear();
  boundary_.clear();
  is_removed(question.root) = true;
  return meter.result(spread(meter, question.tasks, [&](AbsorbingExpander& self, double scale) {
    return self.ratio(question.root, scale * question.sharpness, 0);
  }));
}

// Starts a new event: that `id`, which is not present, is violated.
Interval AbsorbingExpander::ratio(ConstraintId id, double weight, int depth) {
  violated_.push_back(id);
  const Interval result =
      event_probability({violated_.size() - 1, holding_.size(), 1, problem_.locals[id].lll_weight, weight, depth});
  violated_.pop_back();
  return result;
}

Interval AbsorbingExpander::marginal(ConstraintId id, double weight, int depth) {
  const double probability = problem_.locals[id].probability;
  const Interval leaf = problem_.ratio_bounds(id);
  const double gain = weight * std::min(probability * leaf.width(), 1.0);
  const Interval bounds = refined(leaf, gain, depth, [=](AbsorbingExpander& self, double scale) {
    return intersection(leaf, self.ratio(id, scale * weight * probability, depth + 1));
  });
  return intersection(
      (bounds * Interval{probability > kTiny ? probability : 0, probability}).widened(problem_.roundoffs + 1), {0, 1});
}

// Takes out all that touches the event, closes, and then puts each constraint back by its rule.
Interval AbsorbingExpander::event_probability(const Event& event) {
  meter().count_term();
  const Interval unexpanded = Interval{0, weighted(event.all_violated, event.lll_weight)}.widened(2 * event.depth + 2);
  const double gain = event.weight * unexpanded.upper;
  const std::size_t first_absorbed = holding_.size();
  const std::size_t first_boundary = boundary_.size();
  absorb_neighbours(violated_.back(), gain);
  for (std::size_t i = event.first_violated; i < violated_.size(); ++i) take_out_neighbours(violated_[i]);
  const std::size_t first_distant = boundary_.size();
  for (std::size_t i = event.first_holding; i < holding_.size(); ++i) take_out_neighbours(holding_[i]);

  const std::optional<Interval> closed =
      meter().is_exhausted() ? std::nullopt
                             : probabilities_.relative(std::span(violated_).subspan(event.first_violated),
                                                       std::span(holding_).subspan(event.first_holding), gain, meter());
  Interval value = closed.value_or(unexpanded);
  const bool goes_on = closed && value.upper > 0;
  for (std::size_t i = first_boundary; i < boundary_.size(); ++i) {
    const ConstraintId id = boundary_[i];
    if (goes_on) {
      const Interval term = branch_term(event, id, i < first_distant);
      value = put_back({std::max(value.lower - term.upper, 0.0), value.upper - term.lower}, id, event);
    }
    is_removed(id) = false;
  }
  boundary_.resize(first_boundary);
  for (; holding_.size() > first_absorbed; holding_.pop_back()) {
    if (goes_on) value = put_back(value, holding_.back(), event);
    is_removed(holding_.back()) = false;
  }
  return intersection(value, unexpanded);
}

// P(the event and `id` violated | the present constraints).
Interval AbsorbingExpander::branch_term(const Event& event, ConstraintId id, bool touches_violated) {
  const Local& local = problem_.locals[id];
  Event term = event;
  term.lll_weight *= local.lll_weight;
  ++term.depth;
  violated_.push_back(id);
  if (!touches_violated) {
    term.all_violated = Interval{0, event.all_violated * local.probability}.widened(problem_.roundoffs + 1).upper;
  } else if (!meter().is_exhausted()) {
    const auto joint = probabilities_.relative(std::span(violated_).subspan(event.first_violated), {},
                                               event.weight * event.all_violated, meter());
    if (joint) term.all_violated = joint->upper;
  }
  const Interval leaf = Interval{0, weighted(term.all_violated, term.lll_weight)}.widened(2 * term.depth + 2);
  const Interval result =
      refined(leaf, term.weight * leaf.upper, term.depth, [=](AbsorbingExpander& self, double scale) {
        Event scaled = term;
        scaled.weight *= scale;
        return self.event_probability(scaled);
      });
  violated_.pop_back();
  return result;
}

// Divides by 1 - r(id | the present constraints).
Interval AbsorbingExpander::put_back(Interval value, ConstraintId id, const Event& event) {
  meter().spend(4);
  const double weight = event.weight * std::min(value.upper, weighted(event.all_violated, event.lll_weight));
  return (value / complement(marginal(id, weight, event.depth))).widened(3);
}

// Moves the present neighbours of `id` that the policy picks into the event, as constraints that hold.
void AbsorbingExpander::absorb_neighbours(ConstraintId id, double gain) {
  const std::size_t first = boundary_.size();
  take_out_neighbours(id);
  for (const ConstraintId other : std::span(boundary_).subspan(first)) {
    if (policy_ == Policy::two_tree || is_likely_given(id, other, gain)) {
      holding_.push_back(other);
    } else {
      is_removed(other) = false;
    }
  }
  boundary_.resize(first);
}

bool AbsorbingExpander::is_likely_given(ConstraintId violated, ConstraintId other, double gain) {
  if (meter().is_exhausted()) return false;
  const auto probability = probabilities_.relative(std::array{violated, other}, {}, gain, meter());
  return probability && probability->upper > kLikely;
}

void AbsorbingExpander::take_out_neighbours(ConstraintId id) {
  for (const Literal literal : problem_.system().scope(id)) {
    const std::span<const Occurrence> list = below(problem_.occurrences()[literal.variable], limit_);
    meter().spend(1 + list.size());
    if (meter().is_exhausted()) return;  // The event is then never closed, so a short boundary does no harm.
    for (const Occurrence occurrence : list) {
      if (std::exchange(is_removed(occurrence.constraint), true)) continue;
      boundary_.push_back(occurrence.constraint);
      meter().note_read(occurrence.constraint);
    }
  }
}

}  // namespace lllcount
