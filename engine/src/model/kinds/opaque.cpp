// The rules of oracles and circuits.
#include <fmt/format.h>

#include <lllcount/errors.hpp>
#include <stdexcept>

#include "model/aig.hpp"
#include "model/kinds/rules.hpp"
#include "model/limits.hpp"
#include "model/oracles.hpp"

namespace lllcount::kinds {

bool Callback::violated(const Constraint& constraint, std::span<const Value> values) {
  try {
    return !constraint.payload->holds(values.first(constraint.literals.size()));
  } catch (const CallbackFailure&) {
    throw;
  } catch (...) {
    throw CallbackFailure{std::current_exception()};
  }
}

ExtendedFloat Opaque::probability(const Constraint& constraint, const Variables& /*variables*/, StopPoll& /*poll*/) {
  return constraint.payload->stated_bound.value_or(1);
}

double Opaque::roundoffs(const Constraint& /*constraint*/, const Variables& /*variables*/) { return 0; }

void Opaque::prepare(const Constraint& /*constraint*/, const Variables& /*variables*/,
                     std::vector<ExtendedFloat>& /*table*/, StopPoll& /*poll*/) {}

void Opaque::draw(const Constraint& /*constraint*/, const Variables& /*variables*/,
                  std::span<const ExtendedFloat> /*table*/, Stream& /*stream*/, std::span<Value> /*values*/,
                  StopPoll& /*poll*/) {
  throw std::logic_error("an opaque constraint's violations cannot be drawn directly");
}

double Opaque::probability_left(const Constraint& /*constraint*/, const Variables& /*variables*/, Residual /*residual*/,
                                PartialAssignment& /*assigned values*/, StopPoll& /*poll*/) {
  throw std::logic_error("an opaque constraint's conditional probability is not known");
}

double Opaque::cost(const Constraint& /*constraint*/, const Variables& /*variables*/) { return kInfinity; }

bool Opaque::tally(const Constraint& /*constraint*/, const Variables& /*variables*/, std::size_t /*room*/,
                   Tallies& /*tallies*/) {
  return false;
}

void Callback::check(const Constraint& constraint, const Variables& variables, unsigned /*first_number*/) {
  if (!constraint.payload->holds) throw InvalidArgument("an oracle's callback is empty");
  const std::optional<double> bound = constraint.payload->stated_bound;
  if (bound && !(*bound > 0 && *bound < 1)) {
    throw InvalidArgument(fmt::format("an oracle's violation bound must lie between 0 and 1, and {} does not", *bound));
  }
  if (!bound && !is_enumerable(constraint, variables)) {
    throw InvalidArgument(
        fmt::format("an oracle on {} variables has more than {} assignments, too many to try; state an upper bound on "
                    "the chance that it is violated",
                    constraint.literals.size(), static_cast<std::size_t>(kMaxEnumeration)));
  }
}

bool Gates::violated(const Constraint& constraint, std::span<const Value> values) {
  return constraint.payload->circuit->evaluate(values.first(constraint.literals.size()));
}

}  // namespace lllcount::kinds
