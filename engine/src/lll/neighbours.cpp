#include "lll/neighbours.hpp"

#include <bit>

namespace lllcount {

double least_probability(std::span<const double> probabilities) {
  double least = 1;
  for (const double probability : probabilities) {
    if (probability > 0) least = std::min(least, probability);
  }
  return least;
}

// A distribution with many values is read only once.
double NeighbourScanner::least_probability_of(DistributionId distribution) {
  constexpr std::size_t kFewValues = 8;
  const std::span<const double> probabilities = problem_.system().variables.probabilities_in(distribution);
  if (probabilities.size() <= kFewValues) return least_probability(probabilities);
  const auto [place, is_new] = least_by_distribution_.insert(distribution);
  if (is_new) least_by_distribution_[place] = least_probability(probabilities);
  return least_by_distribution_[place];
}

// The same as scan(), for a nogood among nogoods, with no hashing in the inner loop. False if some neighbour is not
// within half a window of it.
bool NeighbourScanner::scan_window(ConstraintId id) {
  const ConstraintId first = id - kWindow / 2;  // May wrap, as the differences below then do.
  std::uint64_t met = 0;
  std::uint64_t conflicts = 0;
  for (const Literal& literal : problem_.system().scope(id)) {
    const std::span<const Occurrence> list = problem_.occurrences().shared(literal.variable);
    if (list.empty()) continue;
    if (list.front().constraint - first >= kWindow || list.back().constraint - first >= kWindow) {
      for (; met != 0; met &= met - 1) window_[static_cast<std::size_t>(std::countr_zero(met))] = kApart;
      return false;
    }
    const double boost = 1 / problem_.system().variables.probability(literal.variable, literal.value);
    for (const Occurrence& at : list) {
      const std::uint32_t place = at.constraint - first;
      const std::uint64_t bit = std::uint64_t{1} << place;
      met |= bit;
      conflicts |= at.value != literal.value ? bit : 0;
      window_[place].boost *= boost;
      ++window_[place].shared;
    }
  }
  for (; met != 0; met &= met - 1) {
    const auto place = static_cast<std::uint32_t>(std::countr_zero(met));
    Overlap overlap = std::exchange(window_[place], kApart);
    if ((conflicts >> place & 1U) != 0) overlap = {0, overlap.shared, true};
    if (first + place != id && first + place < problem_.asserted) found_[found_.insert(first + place).first] = overlap;
  }
  return true;
}

const StackMap<Overlap>& NeighbourScanner::scan(ConstraintId id) {
  const System& system = problem_.system();
  const bool is_nogood = system.kind(id) == Kind::nogood;
  const bool only_nogoods = system.only_nogoods();
  const ConstraintId asserted = problem_.asserted;
  found_.clear();
  if (only_nogoods && !problem_.is_scattered && scan_window(id)) return found_;
  for (const Literal& literal : system.scope(id)) {
    const std::span<const Occurrence> list = problem_.occurrences()[literal.variable];
    if (list.size() == 1) continue;
    // Fixing a variable to a value multiplies any probability by at most the inverse of that value's.
    const double boost = 1 / (is_nogood ? system.variables.probability(literal.variable, literal.value)
                                        : least_probability_of(system.variables.distribution_of(literal.variable)));
    for (const Occurrence& occurrence : list) {
      const ConstraintId other = occurrence.constraint;
      if (other == id || other >= asserted) continue;
      const auto [position, is_new] = found_.insert(other);
      Overlap& overlap = found_[position];
      if (is_new) overlap.boost = 1;
      ++overlap.shared;
      if (overlap.boost > 0) overlap.boost *= boost;
      if (!conflict(literal.value, occurrence.value)) continue;
      overlap.conflicts = true;
      // Two nogoods that conflict are never violated together.
      if (only_nogoods || (is_nogood && system.kind(other) == Kind::nogood)) overlap.boost = 0;
    }
  }
  return found_;
}

VariableSums::VariableSums(const Problem& problem, std::span<const double> terms, Runtime& runtime)
    : sums_(problem.system().variables.size()) {
  runtime.for_each(Blocks(sums_.size()), [&](const Block& block) {
    for (const Variable variable : block.ids()) {
      const std::span<const Occurrence> list = below(problem.occurrences()[variable], problem.asserted);
      Sums sums{0, 0, list.empty() ? kMixedPolarity : list.front().value, kMixedPolarity};
      bool has_rest = false;
      for (const Occurrence at : list) {
        if (at.value == sums.first_polarity) {
          sums.first += terms[at.constraint];
          continue;
        }
        sums.rest += terms[at.constraint];
        sums.rest_polarity = !has_rest || at.value == sums.rest_polarity ? at.value : kMixedPolarity;
        has_rest = true;
      }
      sums_[variable] = sums;
    }
  });
}

double VariableSums::over_neighbours(std::span<const Literal> scope) const {
  double total = 0;
  for (const Literal literal : scope) total += sums_[literal.variable].first + sums_[literal.variable].rest;
  return total;
}

double VariableSums::over_conflicts(std::span<const Literal> scope) const {
  double total = 0;
  for (const Literal literal : scope) {
    const Sums& sums = sums_[literal.variable];
    if (conflict(literal.value, sums.first_polarity)) total += sums.first;
    if (conflict(literal.value, sums.rest_polarity)) total += sums.rest;
  }
  return total;
}

void BallScanner::scan(std::span<const ConstraintId> centres, int radius, ConstraintId limit, const StackSet& removed) {
  const System& system = problem_.system();
  const Occurrences& occurrences = problem_.occurrences();
  members_.clear();
  crossed_.clear();
  visits_ = 0;
  for (const ConstraintId centre : centres) members_.insert(centre);
  std::uint32_t first = 0;
  for (int distance = 1; distance <= radius; ++distance) {
    const std::uint32_t last = members_.size();
    const std::uint32_t first_variable = crossed_.size();
    // Three loops, not one, so that the reads of each are independent and overlap.
    for (std::uint32_t position = first; position < last; ++position) {
      for (const Literal literal : system.scope(members_.key(position))) {
        if (crossed_.insert(literal.variable).second) occurrences.prefetch_start(literal.variable);
        ++visits_;
      }
    }
    for (const std::uint32_t at : id_range(first_variable, crossed_.size()))
      occurrences.prefetch_list(crossed_.key(at));
    for (const std::uint32_t at : id_range(first_variable, crossed_.size())) {
      for (const Occurrence occurrence : occurrences[crossed_.key(at)]) {
        if (occurrence.constraint >= limit) break;
        if (removed.size() == 0 || !removed.contains(occurrence.constraint)) members_.insert(occurrence.constraint);
        ++visits_;
      }
    }
    first = last;
    if (distance == 1) near_ = members_.size();
  }
}

}  // namespace lllcount
