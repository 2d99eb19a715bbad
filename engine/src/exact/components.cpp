#include "exact/components.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace lllcount::exact {
namespace {

// If one nogood's literals are among another's, so are the bits of its signature.
std::uint64_t signature_of(std::span<const Literal> literals) {
  std::uint64_t signature = 0;
  for (const Literal literal : literals)
    signature |= std::uint64_t{1} << ((literal.variable + 37U * literal.value) % 64);
  return signature;
}

// Propagation leaves no negated nogood behind, so all of these must hold.
bool is_new_nogood(const ResidualConstraint& residual) { return residual.kind == Kind::nogood && residual.shortened; }
bool is_old_nogood(const ResidualConstraint& residual) { return residual.kind == Kind::nogood && !residual.shortened; }

// 8^-size, put together from its exponent. Finishing the shortest constraints first soon leaves components
// that the cache knows: on cut sets this steep a weight takes several times fewer branches than the usual 2^-size.
double urgency(const ResidualConstraint& residual) {
  return std::bit_cast<double>(std::uint64_t{1023 - 3 * std::min(residual.size, 300U)} << 52U);
}

}  // namespace

void Subsumption::reset(std::size_t variables) {
  slots_.assign(variables, {});
  counted_.clear();
}

void Subsumption::drop_implied(ResidualFormula& formula, Range& range, Meter& meter) {
  const std::span<ResidualConstraint> residuals = formula.residuals(range);
  if (std::ranges::none_of(residuals, is_new_nogood)) return;
  count_occurrences(formula, range, meter);
  watch_shortened(formula, range, meter);
  if (watches_.empty()) return;
  range.last -= std::ranges::remove_if(residuals, [&](const ResidualConstraint& residual) {
                  return is_old_nogood(residual) && is_implied(formula, residual, meter);
                }).size();
}

void Subsumption::count_occurrences(ResidualFormula& formula, Range range, Meter& meter) {
  for (const Variable variable : counted_) slots_[variable] = {};
  counted_.clear();
  for (const ResidualConstraint& residual : formula.residuals(range)) {
    if (!is_old_nogood(residual)) continue;
    meter.charge(1.2, 0.2, residual.size);
    for (const Literal literal : formula.literals(residual)) {
      if (slots_[literal.variable].occurrences++ == 0) counted_.push_back(Variable{literal.variable});
    }
  }
}

// Each shortened nogood waits at its rarest variable, which every nogood that it implies must have.
void Subsumption::watch_shortened(ResidualFormula& formula, Range range, Meter& meter) {
  unsorted_.clear();
  for (const ResidualConstraint& residual : formula.residuals(range)) {
    if (!is_new_nogood(residual)) continue;
    meter.charge(3, 0.4, residual.size);
    const std::span<const Literal> literals = formula.literals(residual);
    const Variable rarest =
        std::ranges::min(literals, {}, [&](Literal literal) { return slots_[literal.variable].occurrences; }).variable;
    if (slots_[rarest].occurrences == 0) continue;
    unsorted_.push_back({signature_of(literals), rarest, residual.first_literal, residual.size});
    ++slots_[rarest].last_watch;
  }
  std::uint32_t next = 0;
  for (const Variable variable : counted_) {
    Slot& slot = slots_[variable];
    slot.first_watch = next;
    next += std::exchange(slot.last_watch, next);
  }
  watches_.resize(next);
  for (const Watch& watch : unsorted_) watches_[slots_[watch.variable].last_watch++] = watch;
}

bool Subsumption::is_implied(ResidualFormula& formula, const ResidualConstraint& nogood, Meter& meter) {
  const std::span<const Literal> literals = formula.literals(nogood);
  const std::uint64_t absent = ~signature_of(literals);
  std::size_t reads = 6 * std::size_t{nogood.size};
  const auto implies = [&](const Watch& watch) {
    ++reads;
    if ((watch.signature & absent) != 0) return false;
    reads += 5 + watch.size;
    ResidualConstraint shorter = nogood;
    shorter.first_literal = watch.first_literal;
    shorter.size = watch.size;
    return std::ranges::all_of(formula.literals(shorter),
                               [&](Literal literal) { return slots_[literal.variable].value == literal.value; });
  };
  for (const Literal literal : literals) slots_[literal.variable].value = literal.value;
  const bool implied = std::ranges::any_of(literals, [&](Literal literal) {
    const Slot& slot = slots_[literal.variable];
    return std::any_of(watches_.begin() + slot.first_watch, watches_.begin() + slot.last_watch, implies);
  });
  for (const Literal literal : literals) slots_[literal.variable].value = kMixedPolarity;
  meter.charge(2, 0.2, reads);
  return implied;
}

void Splitter::reset(std::size_t variables) {
  holders_.assign(variables, 0);
  first_number_ = 1;
}

std::uint32_t Splitter::root_of(std::uint32_t residual) {
  while (parents_[residual] != residual) residual = parents_[residual] = parents_[parents_[residual]];
  return residual;
}

// Returns the number of components. The root of each is its first constraint.
std::size_t Splitter::join_sharing(ResidualFormula& formula, Range range, Meter& meter) {
  const std::span<const ResidualConstraint> residuals = formula.residuals(range);
  parents_.resize(residuals.size());
  std::size_t components = residuals.size();
  for (std::uint32_t index = 0; index < residuals.size(); ++index) {
    meter.charge(1.6, 0.4, residuals[index].size);
    std::uint32_t root = parents_[index] = index;
    for (const Literal literal : formula.literals(residuals[index])) {
      std::uint64_t& holder = holders_[literal.variable];
      const std::uint32_t other =
          holder < first_number_ ? root : root_of(static_cast<std::uint32_t>(holder - first_number_));
      if (other != root) {
        parents_[std::max(other, root)] = std::min(other, root);
        root = std::min(other, root);
        --components;
      }
      holder = first_number_ + root;
    }
  }
  first_number_ += residuals.size();
  return components;
}

void Splitter::split(ResidualFormula& formula, Range range, std::vector<Range>& components, Meter& meter) {
  if (range.size() == 0) return;
  if (range.size() == 1 || join_sharing(formula, range, meter) == 1) return components.push_back(range);
  meter.charge(3, range.size());
  const std::span<ResidualConstraint> residuals = formula.residuals(range);
  cursors_.assign(residuals.size(), 0);
  for (std::uint32_t index = 0; index < residuals.size(); ++index) ++cursors_[root_of(index)];
  std::size_t next = 0;
  for (std::size_t& cursor : cursors_) {
    if (cursor > 0) components.push_back({range.first + next, range.first + next + cursor});
    next += std::exchange(cursor, next);
  }
  unsorted_.assign(residuals.begin(), residuals.end());
  for (std::uint32_t index = 0; index < residuals.size(); ++index)
    residuals[cursors_[root_of(index)]++] = unsorted_[index];
}

void OccurrenceCounts::reset(std::size_t variables) {
  activities_.assign(variables, {});
  variables_.clear();
}

void OccurrenceCounts::take(ResidualFormula& formula, Range range, Meter& meter) {
  for (const Variable variable : variables_) activities_[variable] = {};
  variables_.clear();
  for (const ResidualConstraint& residual : formula.residuals(range)) {
    meter.charge(1.6, 0.4, residual.size);
    const double score = urgency(residual);
    for (const Literal literal : formula.literals(residual)) {
      Activity& activity = activities_[literal.variable];
      if (activity.occurrences++ == 0) variables_.push_back(Variable{literal.variable});
      activity.score += score;
    }
  }
  most_occurrences_ = 0;
  for (const Variable variable : variables_) most_occurrences_ = std::max(most_occurrences_, occurrences(variable));
}

// Ties go to the lowest number, so that like components are branched on alike and share more of the cache.
Variable OccurrenceCounts::busiest() const {
  return std::ranges::min(variables_, {},
                          [&](Variable variable) { return std::pair(-activities_[variable].score, variable); });
}

}  // namespace lllcount::exact
