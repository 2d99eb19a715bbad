#include "model/kinds.hpp"

#include "model/kinds/probabilities.hpp"
#include "model/kinds/rules.hpp"

namespace lllcount {

using kinds::with_rules;

bool is_violated(const Constraint& constraint, std::span<const Value> values) {
  return with_rules(constraint.kind, [&]<class Rules>(Rules) { return Rules::violated(constraint, values); });
}

ExtendedFloat violation_probability(const Constraint& constraint, const Variables& variables, StopPoll& poll) {
  return with_rules(constraint.kind,
                    [&]<class Rules>(Rules) { return Rules::probability(constraint, variables, poll); });
}

double violation_probability_roundoffs(const Constraint& constraint, const Variables& variables) {
  // The rules add roundoffs up, though errors multiply. Within the limits on size that adds far less than this.
  constexpr double kCompounding = 1.001;
  return kCompounding *
         with_rules(constraint.kind, [&]<class Rules>(Rules) { return Rules::roundoffs(constraint, variables); });
}

bool write_tallies(const Constraint& constraint, const Variables& variables, std::size_t room, Tallies& tallies) {
  tallies.events.clear();
  tallies.tallies.clear();
  return with_rules(constraint.kind,
                    [&]<class Rules>(Rules) { return Rules::tally(constraint, variables, room, tallies); });
}

Value draw_value(std::span<const double> probabilities, Stream& stream) {
  return index_at(stream.uniform(), probabilities.size(), [&](Value value) { return probabilities[value]; });
}

void ViolationSampler::prepare(const Constraint& constraint, const Variables& variables, StopPoll& poll) {
  constraint_ = constraint;
  variables_ = &variables;
  with_rules(constraint.kind, [&]<class Rules>(Rules) { Rules::prepare(constraint, variables, table_, poll); });
}

void ViolationSampler::draw(Stream& stream, std::span<Value> values, StopPoll& poll) const {
  with_rules(constraint_.kind,
             [&]<class Rules>(Rules) { Rules::draw(constraint_, *variables_, table_, stream, values, poll); });
}

}  // namespace lllcount
