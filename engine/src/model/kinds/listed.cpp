// The kinds whose violating assignments can be listed: one, one for each value, or a table of them.
#include <algorithm>
#include <cstring>

#include "model/kinds/probabilities.hpp"
#include "model/kinds/rules.hpp"
#include "model/limits.hpp"
#include "model/validation.hpp"
#include "runtime/stop_poll.hpp"
#include "runtime/stream.hpp"

namespace lllcount::kinds {
namespace {

// The error of a sum of `terms` products, each of one probability for every literal.
double listed_roundoffs(const Constraint& constraint, std::size_t terms) {
  return (kProbabilityRoundoffs + 1) * static_cast<double>(constraint.literals.size()) + static_cast<double>(terms);
}

template <class Number>
Number power(Number base, std::size_t exponent) {
  Number result = 1;
  for (; exponent > 0; exponent /= 2, base *= base) {
    if (exponent % 2 == 1) result *= base;
  }
  return result;
}

std::size_t smallest_domain(const Constraint& constraint, const Variables& variables) {
  if (variables.share_one_distribution()) return variables.domain_size(constraint.literals.front().variable);
  std::size_t smallest = kMaxDomainSize;
  for (const Literal literal : constraint.literals) {
    smallest = std::min(smallest, variables.domain_size(literal.variable));
  }
  return smallest;
}

ExtendedFloat probability_that_all_take(Value value, const Constraint& constraint, const Variables& variables,
                                        StopPoll& poll) {
  poll.add(variables.share_one_distribution() ? 1 : constraint.literals.size());
  if (variables.share_one_distribution()) {
    return power<ExtendedFloat>(variables.probability(constraint.literals.front().variable, value),
                                constraint.literals.size());
  }
  ExtendedFloat product = 1;
  for (const Literal literal : constraint.literals) product *= variables.probability(literal.variable, value);
  return product;
}

std::size_t row_count(const Constraint& table) { return table.payload->rows.size() / table.literals.size(); }

std::span<const std::uint16_t> row_of(const Constraint& table, std::size_t row) {
  return std::span(table.payload->rows).subspan(row * table.literals.size(), table.literals.size());
}

ExtendedFloat probability_of_row(const Constraint& table, const Variables& variables, std::size_t row, StopPoll& poll) {
  poll.add(table.literals.size());
  const std::span<const std::uint16_t> values = row_of(table, row);
  ExtendedFloat product = 1;
  for (std::size_t i = 0; i < values.size(); ++i)
    product *= variables.probability(table.literals[i].variable, values[i]);
  return product;
}

// One tally for each of `count` assignments, which give literal i the value value_at(assignment, i).
template <class ValueAt>
bool tally_each(const Constraint& constraint, std::size_t count, std::size_t room, Tallies& tallies,
                const ValueAt& value_at) {
  if (count * constraint.literals.size() > room) return false;
  for (std::size_t assignment = 0; assignment < count; ++assignment) {
    for (std::size_t i = 0; i < constraint.literals.size(); ++i) {
      const auto value = static_cast<Value>(value_at(assignment, i));
      tallies.events.push_back({constraint.literals[i].variable, value, value});
    }
    tallies.close(constraint.literals.size());
  }
  return true;
}

}  // namespace

bool Nogood::violated(const Constraint& constraint, std::span<const Value> values) {
  for (std::size_t i = 0; i < constraint.literals.size(); ++i) {
    if (values[i] != constraint.literals[i].value) return false;
  }
  return true;
}

ExtendedFloat Nogood::probability(const Constraint& constraint, const Variables& variables, StopPoll& /*poll*/) {
  ExtendedFloat product = 1;
  for (const Literal literal : constraint.literals) product *= variables.probability(literal.variable, literal.value);
  return product;
}

double Nogood::roundoffs(const Constraint& constraint, const Variables& /*variables*/) {
  return listed_roundoffs(constraint, 0);
}

void Nogood::prepare(const Constraint& /*constraint*/, const Variables& /*variables*/,
                     std::vector<ExtendedFloat>& /*table*/, StopPoll& /*poll*/) {}

void Nogood::draw(const Constraint& constraint, const Variables& /*variables*/,
                  std::span<const ExtendedFloat> /*table*/, Stream& /*stream*/, std::span<Value> values,
                  StopPoll& /*poll*/) {
  for (std::size_t i = 0; i < constraint.literals.size(); ++i) values[i] = constraint.literals[i].value;
}

void Nogood::check(const Constraint& constraint, const Variables& variables, unsigned first_number) {
  for (const Literal literal : constraint.literals) {
    check_setting({literal.variable, literal.value}, variables, first_number);
  }
}

double Nogood::probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                PartialAssignment& partial, StopPoll& /*poll*/) {
  if (residual.assigned == constraint.literals.size()) return kCertain;
  double product = 1;
  for (const Literal literal : constraint.literals) {
    if (partial.is_open(literal)) product *= variables.probability(literal.variable, literal.value);
  }
  return open_probability(product);
}

double Nogood::cost(const Constraint& constraint, const Variables& /*variables*/) {
  return 3 * static_cast<double>(constraint.literals.size());
}

bool Nogood::tally(const Constraint& constraint, const Variables& /*variables*/, std::size_t room, Tallies& tallies) {
  return tally_each(constraint, 1, room, tallies,
                    [&](std::size_t, std::size_t i) { return constraint.literals[i].value; });
}

bool NotAllEqual::violated(const Constraint& constraint, std::span<const Value> values) {
  return std::ranges::all_of(values.first(constraint.literals.size()), [&](Value value) { return value == values[0]; });
}

ExtendedFloat NotAllEqual::probability(const Constraint& constraint, const Variables& variables, StopPoll& poll) {
  const std::size_t shared = smallest_domain(constraint, variables);
  if (variables.share_one_distribution()) {
    // Colours are mostly equally likely, and there may be many.
    const std::span<const double> probabilities = variables.probabilities(constraint.literals.front().variable);
    poll.add(shared / 8);
    if (std::memcmp(probabilities.data(), probabilities.data() + 1, (shared - 1) * sizeof(double)) == 0) {
      return probability_that_all_take(0, constraint, variables, poll) * static_cast<double>(shared);
    }
  }
  ExtendedFloat total;
  for (Value value = 0; value < shared; ++value) total += probability_that_all_take(value, constraint, variables, poll);
  return total;
}

double NotAllEqual::roundoffs(const Constraint& constraint, const Variables& variables) {
  return listed_roundoffs(constraint, smallest_domain(constraint, variables));
}

void NotAllEqual::prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                          StopPoll& poll) {
  table.resize(smallest_domain(constraint, variables));
  ExtendedFloat total;
  for (Value value = 0; value < table.size(); ++value) {
    table[value] = total += probability_that_all_take(value, constraint, variables, poll);
  }
}

void NotAllEqual::draw(const Constraint& constraint, const Variables& /*variables*/,
                       std::span<const ExtendedFloat> table, Stream& stream, std::span<Value> values,
                       StopPoll& /*poll*/) {
  std::ranges::fill(values.first(constraint.literals.size()),
                    static_cast<Value>(index_among_totals(table, stream.uniform())));
}

void NotAllEqual::check(const Constraint& /*constraint*/, const Variables& /*variables*/, unsigned /*first_number*/) {}

double NotAllEqual::probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                     PartialAssignment& partial, StopPoll& poll) {
  if (residual.assigned == 0) return open_probability(probability(constraint, variables, poll).value());
  const std::size_t open = constraint.literals.size() - residual.assigned;
  const auto value = static_cast<Value>(residual.memo - 1);
  if (open == 0) return kCertain;
  if (variables.share_one_distribution())
    return open_probability(power(variables.probabilities_in(variables.distribution_of(0))[value], open));
  double product = 1;
  for (const Literal literal : constraint.literals) {
    if (!partial.is_open(literal)) continue;
    const std::span<const double> probabilities = variables.probabilities(literal.variable);
    if (value >= probabilities.size() || probabilities[value] == 0) return 0;
    product *= probabilities[value];
  }
  return open_probability(product);
}

double NotAllEqual::cost(const Constraint& constraint, const Variables& variables) {
  return variables.share_one_distribution() ? 5 : 4 * static_cast<double>(constraint.literals.size());
}

bool NotAllEqual::tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies) {
  return tally_each(constraint, smallest_domain(constraint, variables), room, tallies,
                    [](std::size_t value, std::size_t) { return value; });
}

bool Table::violated(const Constraint& constraint, std::span<const Value> values) {
  const std::span<const Value> wanted = values.first(constraint.literals.size());
  std::size_t first = 0;
  for (std::size_t last = row_count(constraint); first < last;) {
    const std::size_t middle = first + (last - first) / 2;
    if (std::ranges::lexicographical_compare(row_of(constraint, middle), wanted)) {
      first = middle + 1;
    } else {
      last = middle;
    }
  }
  return first < row_count(constraint) && std::ranges::equal(row_of(constraint, first), wanted);
}

ExtendedFloat Table::probability(const Constraint& constraint, const Variables& variables, StopPoll& poll) {
  const std::size_t rows = row_count(constraint);
  ExtendedFloat total;
  for (std::size_t row = 0; row < rows; ++row) total += probability_of_row(constraint, variables, row, poll);
  return total;
}

double Table::roundoffs(const Constraint& constraint, const Variables& /*variables*/) {
  return listed_roundoffs(constraint, row_count(constraint));
}

void Table::prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                    StopPoll& poll) {
  table.resize(row_count(constraint));
  ExtendedFloat total;
  for (std::size_t row = 0; row < table.size(); ++row)
    table[row] = total += probability_of_row(constraint, variables, row, poll);
}

void Table::draw(const Constraint& constraint, const Variables& /*variables*/, std::span<const ExtendedFloat> table,
                 Stream& stream, std::span<Value> values, StopPoll& /*poll*/) {
  std::ranges::copy(row_of(constraint, index_among_totals(table, stream.uniform())), values.begin());
}

void Table::check(const Constraint& constraint, const Variables& variables, unsigned first_number) {
  const std::vector<std::uint16_t>& rows = constraint.payload->rows;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    check_setting({constraint.literals[i % constraint.literals.size()].variable, rows[i]}, variables, first_number);
  }
}

double Table::probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                               PartialAssignment& partial, StopPoll& poll) {
  partial.open.clear();  // Here, every literal with its assigned value, or kMixedPolarity.
  for (const Literal literal : constraint.literals) {
    const std::uint32_t position = partial.values.find(literal.variable);
    const bool is_open = position == StackMap<Value>::kAbsent;
    partial.open.push_back(
        {literal.variable, is_open ? kMixedPolarity : static_cast<Polarity>(partial.values[position])});
  }
  const auto agrees = [](Literal literal, Value value) {
    return literal.value == kMixedPolarity || literal.value == value;
  };
  double total = 0;
  bool any_agrees = false;
  for (std::size_t row = 0, rows = row_count(constraint); row < rows; ++row) {
    const std::span<const std::uint16_t> values = row_of(constraint, row);
    poll.add(values.size());
    if (!std::ranges::equal(partial.open, values, agrees)) continue;
    if (residual.assigned == values.size()) return kCertain;
    any_agrees = true;
    double product = 1;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (partial.open[i].value == kMixedPolarity)
        product *= variables.probability(partial.open[i].variable, values[i]);
    }
    total += product;
  }
  return any_agrees ? open_probability(total) : 0;
}

double Table::cost(const Constraint& constraint, const Variables& /*variables*/) {
  return static_cast<double>(5 * constraint.literals.size() + constraint.payload->rows.size());
}

bool Table::tally(const Constraint& constraint, const Variables& /*variables*/, std::size_t room, Tallies& tallies) {
  return tally_each(constraint, row_count(constraint), room, tallies,
                    [&](std::size_t row, std::size_t i) { return row_of(constraint, row)[i]; });
}

}  // namespace lllcount::kinds
