// What each kind of constraint means. No constraint given to these functions names a variable twice.
//
// Each function hands over to the kind's own rules, which kinds/rules.hpp lists. Those that take a poll may run for
// seconds, and throw Interrupted on a stop.
#pragma once

#include <span>
#include <vector>

#include "base/extended_float.hpp"
#include "model/system.hpp"
#include "model/tallies.hpp"
#include "runtime/stop_poll.hpp"
#include "runtime/stream.hpp"

namespace lllcount {

// Whether `values`, one for each literal, violate the constraint. What an oracle throws arrives as a CallbackFailure.
bool is_violated(const Constraint& constraint, std::span<const Value> values);

// The probability of that; for an oracle, its stated bound. It is zero only if the true probability is.
ExtendedFloat violation_probability(const Constraint& constraint, const Variables& variables, StopPoll& poll);

// A bound on the relative error of violation_probability(), in roundoffs.
double violation_probability_roundoffs(const Constraint& constraint, const Variables& variables);

// Replaces `tallies` by the constraint's. False if they would have more than `room` events, or it is an oracle.
bool write_tallies(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies);

// One value of a variable, drawn by its probabilities.
Value draw_value(std::span<const double> probabilities, Stream& stream);

// Draws the values of one constraint's variables, given that it is violated. Not for oracles.
class ViolationSampler {
 public:
  // The constraint must have a probability above zero, and both arguments must outlive the draws. Reuses its memory.
  void prepare(const Constraint& constraint, const Variables& variables, StopPoll& poll);
  // Writes one value for each literal.
  void draw(Stream& stream, std::span<Value> values, StopPoll& poll) const;

 private:
  Constraint constraint_;
  const Variables* variables_ = nullptr;
  std::vector<ExtendedFloat> table_;
};

}  // namespace lllcount
