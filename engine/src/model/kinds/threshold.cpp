// At-most and sum constraints, by a dynamic programme over the score that is still needed for a violation.
#include <fmt/format.h>

#include <algorithm>
#include <lllcount/errors.hpp>

#include "model/kinds/probabilities.hpp"
#include "model/kinds/rules.hpp"
#include "model/limits.hpp"
#include "runtime/stop_poll.hpp"
#include "runtime/stream.hpp"

namespace lllcount::kinds {
namespace {

// A cell of a sum takes one product for each value. This many take a few seconds.
constexpr double kMaxProducts = 20.0 * kMaxCountingCells;
// A poll for each cell would slow sums of few values.
constexpr std::size_t kCellsPerPoll = 64;

// For the literals from some position on, the probability that they score at least `need`.
//
// Only a band of needs is stored. A smaller need cannot arise or is already met, and a larger one cannot arise or
// cannot be met, so "all but one" has as narrow a band as "at most one".
template <class Number>
struct Tails {
  std::span<const Number> cells;
  std::int64_t least_need;  // What is needed if every earlier literal got its top score.

  [[nodiscard]] std::int64_t first_need() const { return std::max<std::int64_t>(least_need, 1); }

  Number operator()(std::int64_t need) const {
    if (need <= 0) return 1;
    const auto cell = static_cast<std::size_t>(need - first_need());
    return cell < cells.size() ? cells[cell] : Number();
  }
};

std::int64_t violating_score(const Constraint& constraint) { return std::int64_t{constraint.bound} + 1; }

// Zero if the constraint cannot be violated.
std::size_t band_width(const Constraint& constraint, std::uint64_t reach) {
  if (reach <= constraint.bound) return 0;
  return std::min(std::uint64_t{constraint.bound} + 1, reach - constraint.bound);
}

// Fills the band of `literal` from that of the literals after it.
template <class Number>
void extend(Literal literal, std::span<const double> probabilities, const Tails<Number>& later, std::int64_t first_need,
            std::span<Number> cells) {
  const bool by_value = literal.value == kRisingPolarity;
  const Number hit = by_value ? 0 : probabilities[literal.value];
  const Number miss = by_value ? 0 : probability_of_others(probabilities, literal.value);
  std::int64_t need = first_need;
  for (Number& cell : cells) {
    if (by_value) {
      cell = 0;
      for (Value value = 0; value < probabilities.size(); ++value) cell += probabilities[value] * later(need - value);
    } else {
      cell = hit * later(need - 1) + miss * later(need);
    }
    ++need;
  }
}

// Runs the programme from the last literal to the first, whose band starts with the violation probability.
template <class Number, class BandAt>
void fill_bands(const Constraint& constraint, const Variables& variables, std::uint64_t reach, StopPoll& poll,
                const BandAt& band_at) {
  Tails<Number> later{{}, violating_score(constraint) - static_cast<std::int64_t>(reach)};
  for (std::size_t i = constraint.literals.size(); i-- > 0;) {
    const Literal literal = constraint.literals[i];
    const std::span<const double> probabilities = variables.probabilities(literal.variable);
    const Tails<Number> here{band_at(i), later.least_need + Threshold::top_score(literal, probabilities.size())};
    const std::span<Number> band = band_at(i);
    for (std::size_t first = 0; first < band.size(); first += kCellsPerPoll) {
      const std::span<Number> cells = band.subspan(first, std::min(kCellsPerPoll, band.size() - first));
      poll.add(cells.size() * probabilities.size());
      extend(literal, probabilities, later, here.first_need() + static_cast<std::int64_t>(first), cells);
    }
    later = here;
  }
}

// The probability of a violation that is within reach.
template <class Number>
Number probability_in(std::vector<Number>& two_bands, const Constraint& constraint, const Variables& variables,
                      std::uint64_t reach, StopPoll& poll) {
  const std::size_t width = band_width(constraint, reach);
  two_bands.resize(2 * width);
  fill_bands<Number>(constraint, variables, reach, poll,
                     [&](std::size_t i) { return std::span(two_bands).subspan(i % 2 * width, width); });
  return two_bands.front();
}

std::size_t most_scores(const Constraint& constraint, const Variables& variables) {
  std::size_t most = 2;
  if (constraint.kind != Kind::sum) return most;
  for (const Literal literal : constraint.literals) most = std::max(most, variables.domain_size(literal.variable));
  return most;
}

}  // namespace

std::uint64_t Threshold::reach(std::span<const Literal> literals, const Variables& variables) {
  std::uint64_t total = 0;
  for (const Literal literal : literals) total += top_score(literal, variables.domain_size(literal.variable));
  return total;
}

bool Threshold::violated(const Constraint& constraint, std::span<const Value> values) {
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < constraint.literals.size(); ++i) total += score(constraint.literals[i], values[i]);
  return total > constraint.bound;
}

ExtendedFloat Threshold::probability(const Constraint& constraint, const Variables& variables, StopPoll& poll) {
  const std::uint64_t most = reach(constraint.literals, variables);
  if (most <= constraint.bound) return 0;
  std::vector<ExtendedFloat> two_bands;
  return probability_in(two_bands, constraint, variables, most, poll);
}

double Threshold::roundoffs(const Constraint& constraint, const Variables& variables) {
  double total = 0;
  for (const Literal literal : constraint.literals) {
    const std::size_t size = variables.domain_size(literal.variable);
    total +=
        constraint.kind == Kind::sum ? kProbabilityRoundoffs + static_cast<double>(size) : others_roundoffs(size) + 2;
  }
  return total;
}

void Threshold::prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                        StopPoll& poll) {
  const std::uint64_t most = reach(constraint.literals, variables);
  const std::size_t width = band_width(constraint, most);
  // The band after the last literal stays zero. Clearing the largest table takes too long for one piece.
  table.clear();
  table.reserve((constraint.literals.size() + 1) * width);
  for (std::size_t band = 0; band <= constraint.literals.size(); ++band) {
    poll.add(width);
    table.resize(table.size() + width);
  }
  fill_bands<ExtendedFloat>(constraint, variables, most, poll,
                            [&](std::size_t i) { return std::span(table).subspan(i * width, width); });
}

void Threshold::draw(const Constraint& constraint, const Variables& variables, std::span<const ExtendedFloat> table,
                     Stream& stream, std::span<Value> values, StopPoll& poll) {
  const std::size_t width = table.size() / (constraint.literals.size() + 1);
  std::int64_t need = violating_score(constraint);
  Tails<ExtendedFloat> here{table.first(width), need};
  for (std::size_t i = 0; i < constraint.literals.size(); ++i) {
    const Literal literal = constraint.literals[i];
    const std::span<const double> probabilities = variables.probabilities(literal.variable);
    const Tails<ExtendedFloat> later{table.subspan((i + 1) * width, width),
                                     here.least_need - top_score(literal, probabilities.size())};
    poll.add(probabilities.size());
    values[i] = index_at(here(need) * stream.uniform(), probabilities.size(),
                         [&](Value value) { return probabilities[value] * later(need - score(literal, value)); });
    need -= score(literal, values[i]);
    here = later;
  }
}

void Threshold::check(const Constraint& constraint, const Variables& variables, unsigned first_number) {
  if (constraint.kind == Kind::at_most) Nogood::check(constraint, variables, first_number);
  const std::size_t width = band_width(constraint, reach(constraint.literals, variables));
  const std::size_t cells = width * constraint.literals.size();
  const std::size_t scores = most_scores(constraint, variables);
  const std::size_t allowed =
      std::min(kMaxCountingCells, static_cast<std::size_t>(kMaxProducts / static_cast<double>(scores)));
  if (cells > allowed) {
    throw InvalidArgument(fmt::format(
        "a bound of {} on {} variables needs a table of {} partial sums, past the limit of {}; use fewer variables, "
        "or a bound nearer to 0 or to the largest possible total",
        constraint.bound, constraint.literals.size(), cells, allowed));
  }
}

double Threshold::probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                   PartialAssignment& partial, StopPoll& poll) {
  if (residual.memo > constraint.bound) return kCertain;
  partial.open.clear();
  for (const Literal literal : constraint.literals) {
    if (partial.is_open(literal)) partial.open.push_back(literal);
  }
  const Constraint rest{constraint.kind, partial.open, static_cast<std::uint32_t>(constraint.bound - residual.memo)};
  const std::uint64_t most = reach(rest.literals, variables);
  return most <= rest.bound ? 0 : open_probability(probability_in(partial.cells, rest, variables, most, poll));
}

double Threshold::cost(const Constraint& constraint, const Variables& variables) {
  const std::size_t band = band_width(constraint, reach(constraint.literals, variables));
  std::size_t steps = constraint.literals.size() * (8 + band * most_scores(constraint, variables));
  for (const Literal literal : constraint.literals) {
    // The complement of a likely value is summed over the others.
    const bool is_likely =
        literal.value != kRisingPolarity && variables.probability(literal.variable, literal.value) > 0.5;
    if (is_likely) steps += variables.domain_size(literal.variable) - 1;
  }
  return static_cast<double>(steps);
}

// A value scores one for each of the events "at least 1", "at least 2" and so on.
bool Threshold::tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies) {
  if (reach(constraint.literals, variables) > room) return false;
  for (const Literal literal : constraint.literals) {
    if (literal.value != kRisingPolarity) {
      tallies.events.push_back({literal.variable, literal.value, literal.value});
      continue;
    }
    const Value top = top_score(literal, variables.domain_size(literal.variable));
    for (Value least = 1; least <= top; ++least) tallies.events.push_back({literal.variable, least, top});
  }
  tallies.close(std::uint64_t{constraint.bound} + 1);
  return true;
}

}  // namespace lllcount::kinds
