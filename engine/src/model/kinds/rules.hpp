// The rules of every kind of constraint. A new kind is one more struct here, with these members:
//
//   violated(constraint, values)                         whether the values violate it
//   probability(constraint, variables)                        the probability of that
//   roundoffs(constraint, variables)                     a bound on that probability's relative error
//   prepare(constraint, variables, table)                fills the table that draw() needs
//   draw(constraint, variables, table, stream, values)   draws values, given that they violate it
//   check(constraint, variables, first_number)           throws InvalidArgument for what only this kind forbids
//   assign(memo, polarity, value)                               a Residual's memo after one more value
//   needed_value(memo, polarity)                             the one value that can still lead to a violation, if known
//   probability_left(constraint, variables, residual, assigned values)   the probability of a violation given the
//   assigned values cost(constraint, variables)                          about the most nanoseconds that this takes
//   tally(constraint, variables, room, tallies)          appends its tallies, if they have at most `room` events
//   kForbidsOnlyEquality                                 see model/assigned.hpp
//
// probability(), prepare(), draw() and probability_left() also take a StopPoll, for any work beyond one pass over the
// literals. The compiler then names each switch over kinds that lacks it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/extended_float.hpp"
#include "model/residual.hpp"
#include "model/system.hpp"
#include "model/tallies.hpp"

namespace lllcount {

class StopPoll;
class Stream;

namespace kinds {

struct Nogood {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static ExtendedFloat probability(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const ExtendedFloat> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  static std::int64_t assign(std::int64_t memo, Polarity polarity, Value value) {
    return value == polarity ? memo : Residual::kHolds;
  }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity polarity) { return polarity; }
  static double probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                 PartialAssignment& partial, StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;
};

// At-most and sum constraints: each literal scores, and a total above the bound violates.
struct Threshold {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static ExtendedFloat probability(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const ExtendedFloat> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  static std::int64_t assign(std::int64_t total, Polarity polarity, Value value) {
    return total + score({0, polarity}, value);
  }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity /*polarity*/) { return std::nullopt; }
  static double probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                 PartialAssignment& partial, StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;

  static Value score(Literal literal, Value value) {
    return literal.value == kRisingPolarity ? value : static_cast<Value>(literal.value == value);
  }
  static Value top_score(Literal literal, std::size_t domain_size) {
    return literal.value == kRisingPolarity ? static_cast<Value>(domain_size - 1) : 1;
  }
  // The largest total that the literals can score.
  static std::uint64_t reach(std::span<const Literal> literals, const Variables& variables);
};

struct NotAllEqual {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static ExtendedFloat probability(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const ExtendedFloat> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  // The memo is 1 + the value that all assigned values have.
  static std::int64_t assign(std::int64_t memo, Polarity /*polarity*/, Value value) {
    return memo == 0 || memo == value + 1 ? std::int64_t{value} + 1 : Residual::kHolds;
  }
  static std::optional<Value> needed_value(std::int64_t memo, Polarity /*polarity*/) {
    return memo > 0 ? std::optional(static_cast<Value>(memo - 1)) : std::nullopt;
  }
  static double probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                 PartialAssignment& partial, StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = true;
};

struct Table {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static ExtendedFloat probability(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const ExtendedFloat> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  static std::int64_t assign(std::int64_t memo, Polarity /*polarity*/, Value /*value*/) { return memo; }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity /*polarity*/) { return std::nullopt; }
  static double probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                 PartialAssignment& partial, StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;
};

// What oracles and circuits share: they can only be evaluated.
struct Opaque {
  static ExtendedFloat probability(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<ExtendedFloat>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const ExtendedFloat> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static std::int64_t assign(std::int64_t memo, Polarity /*polarity*/, Value /*value*/) { return memo; }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity /*polarity*/) { return std::nullopt; }
  static double probability_left(const Constraint& constraint, const Variables& variables, Residual residual,
                                 PartialAssignment& partial, StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;
};

struct Callback : Opaque {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
};

struct Gates : Opaque {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  // Only Circuit makes these, and it checks its own arguments.
  static void check(const Constraint& /*constraint*/, const Variables& /*variables*/, unsigned /*first_number*/) {}
};

// Calls `use` with the rules of `kind`.
template <class Use>
auto with_rules(Kind kind, const Use& use) {
  switch (kind) {
    case Kind::nogood:
      break;
    case Kind::at_most:
    case Kind::sum:
      return use(Threshold{});
    case Kind::not_all_equal:
      return use(NotAllEqual{});
    case Kind::table:
      return use(Table{});
    case Kind::oracle:
      return use(Callback{});
    case Kind::circuit:
      return use(Gates{});
  }
  return use(Nogood{});
}

}  // namespace kinds
}  // namespace lllcount
