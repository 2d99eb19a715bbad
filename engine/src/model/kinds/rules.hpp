// The rules of every kind of constraint. A new kind is one more struct here, and one more case in with_rules(). The
// compiler then names each other switch over kinds that lacks it.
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

// Whether the values violate a constraint, the probability of that, and a bound on its relative error. A StopPoll is
// for any work beyond one pass over the literals.
using Violated = bool(const Constraint&, std::span<const Value>);
using Probability = ExtendedFloat(const Constraint&, const Variables&, StopPoll&);
using Roundoffs = double(const Constraint&, const Variables&);
// Fills a table, and with it draws values given that they violate the constraint.
using Prepare = void(const Constraint&, const Variables&, std::vector<ExtendedFloat>& table, StopPoll&);
using Draw = void(const Constraint&, const Variables&, std::span<const ExtendedFloat> table, Stream&, std::span<Value>,
                  StopPoll&);
// Throws InvalidArgument for what only this kind forbids.
using Check = void(const Constraint&, const Variables&, unsigned first_number);
// The probability of a violation under a partial assignment, and about the most nanoseconds that it takes to find.
using ProbabilityLeft = double(const Constraint&, const Variables&, Residual, PartialAssignment&, StopPoll&);
using Cost = double(const Constraint&, const Variables&);
// Appends the constraint's tallies, if they have at most `room` events.
using WriteTallies = bool(const Constraint&, const Variables&, std::size_t room, Tallies&);
// model/conditioning.hpp says what assign(), needed_value() and kForbidsOnlyEquality mean.

struct Nogood {
  static Violated violated;
  static Probability probability;
  static Roundoffs roundoffs;
  static Prepare prepare;
  static Draw draw;
  static Check check;
  static std::int64_t assign(std::int64_t memo, Polarity polarity, Value value) {
    return value == polarity ? memo : Residual::kHolds;
  }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity polarity) { return polarity; }
  static ProbabilityLeft probability_left;
  static Cost cost;
  static WriteTallies tally;
  static constexpr bool kForbidsOnlyEquality = false;
};

// At-most and sum constraints: each literal scores, and a total above the bound violates.
struct Threshold {
  static Violated violated;
  static Probability probability;
  static Roundoffs roundoffs;
  static Prepare prepare;
  static Draw draw;
  static Check check;
  static std::int64_t assign(std::int64_t total, Polarity polarity, Value value) {
    return total + score({0, polarity}, value);
  }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity /*polarity*/) { return std::nullopt; }
  static ProbabilityLeft probability_left;
  static Cost cost;
  static WriteTallies tally;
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
  static Violated violated;
  static Probability probability;
  static Roundoffs roundoffs;
  static Prepare prepare;
  static Draw draw;
  static Check check;
  // The memo is 1 + the value that all assigned variables have.
  static std::int64_t assign(std::int64_t memo, Polarity /*polarity*/, Value value) {
    return memo == 0 || memo == value + 1 ? std::int64_t{value} + 1 : Residual::kHolds;
  }
  static std::optional<Value> needed_value(std::int64_t memo, Polarity /*polarity*/) {
    return memo > 0 ? std::optional(static_cast<Value>(memo - 1)) : std::nullopt;
  }
  static ProbabilityLeft probability_left;
  static Cost cost;
  static WriteTallies tally;
  static constexpr bool kForbidsOnlyEquality = true;
};

struct Table {
  static Violated violated;
  static Probability probability;
  static Roundoffs roundoffs;
  static Prepare prepare;
  static Draw draw;
  static Check check;
  static std::int64_t assign(std::int64_t memo, Polarity /*polarity*/, Value /*value*/) { return memo; }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity /*polarity*/) { return std::nullopt; }
  static ProbabilityLeft probability_left;
  static Cost cost;
  static WriteTallies tally;
  static constexpr bool kForbidsOnlyEquality = false;
};

// What oracles and circuits share: they can only be evaluated.
struct Opaque {
  static Probability probability;
  static Roundoffs roundoffs;
  static Prepare prepare;
  static Draw draw;
  static std::int64_t assign(std::int64_t memo, Polarity /*polarity*/, Value /*value*/) { return memo; }
  static std::optional<Value> needed_value(std::int64_t /*memo*/, Polarity /*polarity*/) { return std::nullopt; }
  static ProbabilityLeft probability_left;
  static Cost cost;
  static WriteTallies tally;
  static constexpr bool kForbidsOnlyEquality = false;
};

struct Callback : Opaque {
  static Violated violated;
  static Check check;
};

struct Gates : Opaque {
  static Violated violated;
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
