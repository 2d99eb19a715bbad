#include "methods/strips/strips.hpp"

#include <algorithm>
#include <array>

#include "methods/strips/frontier.hpp"
#include "methods/strips/tuning.hpp"

namespace lllcount::strips {

Strip::Strip(const Problem& problem, const Target& target, std::size_t length, std::size_t index,
             const Runtime& runtime)
    : problem_(problem), runtime_(runtime), length_(length), first_(index * length) {
  for (const ConstraintId id : target.roots(problem, Blocks(target.size(), length)[index])) {
    (is_in_seam(id) ? seam_ : interior_).push_back(id);
  }
}

bool Strip::is_in_seam(ConstraintId id) const {
  const std::size_t start = id - first_ < length_ ? first_ : id - id % length_;
  return std::ranges::any_of(problem_.system().scope(id), [&](const Literal& literal) {
    return problem_.occurrences()[literal.variable].front().constraint < start;
  });
}

// Among the constraints that are brought in before this seam. `seen` has the variables whose lists were read.
std::vector<ConstraintId> Strip::new_neighbours(std::span<const ConstraintId> ids, StackSet& seen) const {
  StackSet met;
  std::vector<ConstraintId> found;
  for (const ConstraintId id : ids) met.insert(id);
  for (const ConstraintId id : ids) {
    for (const Literal literal : problem_.system().scope(id)) {
      if (!seen.insert(literal.variable).second) continue;
      for (const Occurrence at : problem_.occurrences()[literal.variable]) {
        if (met.insert(at.constraint).second && (at.constraint < first_ || !is_in_seam(at.constraint))) {
          found.push_back(at.constraint);
        }
      }
    }
  }
  return found;
}

// At least the probability that one of them is violated, given any others.
ExtendedFloat Strip::weighted_mass(std::span<const ConstraintId> ids) const {
  ExtendedFloat mass;
  for (const ConstraintId id : ids) mass += problem_.probability(id) * problem_.locals[id].lll_weight;
  return NegLog{mass, mass}.widened(problem_.roundoffs + 2 * static_cast<double>(ids.size())).upper;
}

NegLog Strip::closed_form(std::span<const ConstraintId> ids) const {
  NegLogSum sum(problem_);
  for (const ConstraintId id : ids) sum.add(id, problem_.ratio_bounds(id));
  return sum.bounds();
}

Bounded Strip::count(std::span<const ConstraintId> ids, double steps_each) {
  if (ids.empty()) return {};
  const auto size = static_cast<double>(ids.size());
  auto [probability, steps] =
      count_by_frontier(problem_.indexed, ids, std::min(steps_each, tuning::strips::kFrontierSteps));
  if (!probability) {
    if (!counter_) counter_.emplace(runtime_);
    probability = counter_->probability(problem_.system(), {}, ids, steps_each * size);
    if (!probability) return {closed_form(ids), steps_each * size, false};
    steps += counter_->steps();
  }
  probability->roundoffs += 2 * problem_.roundoffs * size;  // Those of merged twins.
  return {probability->neg_log(), steps};
}

Bounded Strip::interior(double steps_each, std::size_t most) {
  return count(std::span(interior_).first(std::min(most, interior_.size())), steps_each);
}

// All within distance 3 is counted with the seam. The rim, at distance 4, cuts that off from all else. It can sway the
// seam only through a violation in the middle layer.
Bounded Strip::seam(double steps_each) {
  StackSet seen;
  std::array<std::vector<ConstraintId>, 5> layers{seam_};
  for (std::size_t distance = 1; distance < layers.size(); ++distance) {
    if (layers[distance - 1].size() > tuning::strips::kLargestLayer) return {closed_form(seam_), 0, false};
    layers[distance] = new_neighbours(layers[distance - 1], seen);
  }
  const ExtendedFloat middle_mass = weighted_mass(layers[2]);
  const ExtendedFloat rim_mass = weighted_mass(layers[4]);
  if (middle_mass + rim_mass >= 0.5) return {closed_form(seam_), 0, false};
  std::vector<ConstraintId> near;
  for (const std::size_t distance : {1U, 2U, 3U}) std::ranges::copy(layers[distance], std::back_inserter(near));
  steps_each = std::min(steps_each, tuning::strips::kSeamSteps / static_cast<double>(near.size() + seam_.size() + 1));
  std::ranges::sort(near);
  const Bounded without = count(near, steps_each);
  if (!without.is_counted) return {closed_form(seam_), without.steps, false};
  near.insert(near.end(), seam_.begin(), seam_.end());
  std::ranges::sort(near);
  const Bounded with = count(near, steps_each);
  const double steps = with.steps + without.steps;
  if (!with.is_counted) return {closed_form(seam_), steps, false};

  const NegLog local =
      NegLog{excess(with.neg_log.lower, without.neg_log.upper), excess(with.neg_log.upper, without.neg_log.lower)};
  const NegLog fails = NegLog{failure_of(local.lower), failure_of(local.upper)}.widened(6);
  const ExtendedFloat sway =
      weighted_mass(seam_) * middle_mass * rim_mass * (2 + 32 * kRoundoff) / excess(1, middle_mass + rim_mass);
  const NegLog given_all = NegLog{excess(fails.lower, sway), fails.upper + sway}.widened(1);
  const NegLog neg_log = NegLog{neg_log_of(given_all.lower), neg_log_of(given_all.upper)}.widened(4);
  return {intersection(neg_log, closed_form(seam_)), steps};
}

}  // namespace lllcount::strips
