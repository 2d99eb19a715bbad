// The rules of every kind of constraint. A new kind is one more struct here, with these members:
//
//   violated(constraint, values)                         whether the values violate it
//   chance(constraint, variables)                        the chance of that
//   roundoffs(constraint, variables)                     a bound on that chance's relative error
//   prepare(constraint, variables, table)                fills the table that draw() needs
//   draw(constraint, variables, table, stream, values)   draws values, given that they violate it
//   check(constraint, variables, first_number)           throws InvalidArgument for what only this kind forbids
//   pin(memo, lean, value)                               a Residual's memo after one more pin
//   needed_value(memo, lean)                             the one value that can still lead to a violation, if known
//   chance_left(constraint, variables, residual, pins)   the chance of a violation given the pins
//   cost(constraint, variables)                          about the most nanoseconds that this takes
//   tally(constraint, variables, room, tallies)          appends its tallies, if they have at most `room` events
//   kForbidsOnlyEquality                                 see model/pinned.hpp
//
// chance(), prepare(), draw() and chance_left() also take a StopPoll, for any work beyond one pass over the literals.
// The compiler then names each switch over kinds that lacks it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/residual.hpp"
#include "model/system.hpp"
#include "model/tallies.hpp"
#include "support/wide.hpp"

namespace lllcount {

class StopPoll;
class Stream;

namespace kinds {

struct Atom {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static Wide chance(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<Wide>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const Wide> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  static std::int64_t pin(std::int64_t memo, Lean lean, Value value) { return value == lean ? memo : Residual::kHolds; }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Lean lean) { return lean; }
  static double chance_left(const Constraint& constraint, const Variables& variables, Residual residual, Pins& pins,
                            StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;
};

// At-most and sum constraints: each literal scores, and a total above the bound violates.
struct Threshold {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static Wide chance(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<Wide>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const Wide> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  static std::int64_t pin(std::int64_t total, Lean lean, Value value) { return total + score({0, lean}, value); }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Lean /*lean*/) { return std::nullopt; }
  static double chance_left(const Constraint& constraint, const Variables& variables, Residual residual, Pins& pins,
                            StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;

  static Value score(Literal literal, Value value) {
    return literal.value == kLeanRising ? value : static_cast<Value>(literal.value == value);
  }
  static Value top_score(Literal literal, std::size_t domain_size) {
    return literal.value == kLeanRising ? static_cast<Value>(domain_size - 1) : 1;
  }
  // The largest total that the literals can score.
  static std::uint64_t reach(std::span<const Literal> literals, const Variables& variables);
};

struct NotAllEqual {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static Wide chance(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<Wide>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const Wide> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  // The memo is 1 + the value that all pins have.
  static std::int64_t pin(std::int64_t memo, Lean /*lean*/, Value value) {
    return memo == 0 || memo == value + 1 ? std::int64_t{value} + 1 : Residual::kHolds;
  }
  static std::optional<Value> needed_value(std::int64_t memo, Lean /*lean*/) {
    return memo > 0 ? std::optional(static_cast<Value>(memo - 1)) : std::nullopt;
  }
  static double chance_left(const Constraint& constraint, const Variables& variables, Residual residual, Pins& pins,
                            StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = true;
};

struct Table {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static Wide chance(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<Wide>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const Wide> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  static std::int64_t pin(std::int64_t memo, Lean /*lean*/, Value /*value*/) { return memo; }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Lean /*lean*/) { return std::nullopt; }
  static double chance_left(const Constraint& constraint, const Variables& variables, Residual residual, Pins& pins,
                            StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;
};

struct Callback {
  static bool violated(const Constraint& constraint, std::span<const Value> values);
  static Wide chance(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  static double roundoffs(const Constraint& constraint, const Variables& variables);
  static void prepare(const Constraint& constraint, const Variables& variables, std::vector<Wide>& table,
                      StopPoll& poll);
  static void draw(const Constraint& constraint, const Variables& variables, std::span<const Wide> table,
                   Stream& stream, std::span<Value> values, StopPoll& poll);
  static void check(const Constraint& constraint, const Variables& variables, unsigned first_number);
  static std::int64_t pin(std::int64_t memo, Lean /*lean*/, Value /*value*/) { return memo; }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Lean /*lean*/) { return std::nullopt; }
  static double chance_left(const Constraint& constraint, const Variables& variables, Residual residual, Pins& pins,
                            StopPoll& poll);
  static double cost(const Constraint& constraint, const Variables& variables);
  static bool tally(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);
  static constexpr bool kForbidsOnlyEquality = false;
};

// Calls `use` with the rules of `kind`.
template <class Use>
auto with_rules(Kind kind, const Use& use) {
  switch (kind) {
    case Kind::atom:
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
  }
  return use(Atom{});
}

}  // namespace kinds
}  // namespace lllcount
