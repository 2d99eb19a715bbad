#include "model/oracles.hpp"

#include <fmt/format.h>
#include <tbb/combinable.h>

#include <lllcount/errors.hpp>
#include <stdexcept>

#include "model/kinds/rules.hpp"
#include "model/limits.hpp"
#include "runtime/callbacks.hpp"

namespace lllcount {
namespace {

constexpr std::size_t kCallsBetweenStopChecks = 16;

// Steps to the next assignment in the order of a table's rows. False after the last.
bool advance(std::span<Value> values, const Constraint& oracle, const Variables& variables) {
  for (std::size_t i = values.size(); i-- > 0;) {
    if (++values[i] < variables.domain_size(oracle.literals[i].variable)) return true;
    values[i] = 0;
  }
  return false;
}

}  // namespace

bool is_enumerable(const Constraint& oracle, const Variables& variables) {
  double assignments = 1;
  for (const Literal literal : oracle.literals) {
    assignments *= static_cast<double>(variables.domain_size(literal.variable));
  }
  return assignments <= (oracle.payload->stated_bound ? kMaxBoundedEnumeration : kMaxEnumeration);
}

std::shared_ptr<const Payload> tabulate(const Constraint& oracle, const Variables& variables, const Runtime& runtime) {
  auto table = std::make_shared<Payload>();
  std::vector<Value> values(oracle.literals.size());
  std::size_t calls = 0;
  for (bool more = true; more; more = advance(values, oracle, variables)) {
    if (calls++ % kCallsBetweenStopChecks == 0) runtime.check_stop();
    if (!kinds::Callback::violated(oracle, values)) continue;
    for (const Value value : values) table->rows.push_back(static_cast<std::uint16_t>(value));
  }
  return table;
}

struct OracleWatcher::Calls {
  explicit Calls(std::atomic<std::uint64_t>& all) : total(all) {}
  ~Calls() {
    by_thread.combine_each([&](std::uint64_t calls) { total += calls; });
  }

  std::atomic<std::uint64_t>& total;
  tbb::combinable<std::uint64_t> by_thread;
};

OracleWatcher::OracleWatcher(std::atomic<std::uint64_t>& total) : calls_(std::make_shared<Calls>(total)) {}

Payload OracleWatcher::watched(const Payload& oracle) const {
  const auto holds = [&oracle, calls = calls_](std::span<const Value> values) {
    ++calls->by_thread.local();
    return call_back(oracle.holds, values);
  };
  return {{}, holds, oracle.stated_bound};
}

namespace kinds {

bool Callback::violated(const Constraint& constraint, std::span<const Value> values) {
  try {
    return !constraint.payload->holds(values.first(constraint.literals.size()));
  } catch (const CallbackFailure&) {
    throw;
  } catch (...) {
    throw CallbackFailure{std::current_exception()};
  }
}

ExtendedFloat Callback::probability(const Constraint& constraint, const Variables& /*variables*/, StopPoll& /*poll*/) {
  return constraint.payload->stated_bound.value_or(1);
}

double Callback::roundoffs(const Constraint& /*constraint*/, const Variables& /*variables*/) { return 0; }

void Callback::prepare(const Constraint& /*constraint*/, const Variables& /*variables*/,
                       std::vector<ExtendedFloat>& /*table*/, StopPoll& /*poll*/) {}

void Callback::draw(const Constraint& /*constraint*/, const Variables& /*variables*/,
                    std::span<const ExtendedFloat> /*table*/, Stream& /*stream*/, std::span<Value> /*values*/,
                    StopPoll& /*poll*/) {
  throw std::logic_error("an oracle's violations cannot be drawn directly");
}

double Callback::probability_left(const Constraint& /*constraint*/, const Variables& /*variables*/,
                                  Residual /*residual*/, PartialAssignment& /*assigned values*/, StopPoll& /*poll*/) {
  throw std::logic_error("an oracle's chance under pins is not known");
}

double Callback::cost(const Constraint& /*constraint*/, const Variables& /*variables*/) { return kInfinity; }

bool Callback::tally(const Constraint& /*constraint*/, const Variables& /*variables*/, std::size_t /*room*/,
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

}  // namespace kinds
}  // namespace lllcount
