#include "model/oracles.hpp"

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
  tbb::combinable<std::uint64_t> by_thread;
};

OracleWatcher::OracleWatcher() : calls_(std::make_shared<Calls>()) {}

std::uint64_t OracleWatcher::calls() const { return calls_->by_thread.combine(std::plus()); }

Payload OracleWatcher::watched(const Payload& oracle) const {
  const auto holds = [&oracle, calls = calls_](std::span<const Value> values) {
    ++calls->by_thread.local();
    return call_back(oracle.holds, values);
  };
  return {{}, holds, oracle.stated_bound};
}

}  // namespace lllcount
