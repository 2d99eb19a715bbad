#include "model/oracles.hpp"

#include <tbb/combinable.h>

#include <algorithm>
#include <lllcount/errors.hpp>
#include <map>
#include <stdexcept>

#include "model/kinds/rules.hpp"
#include "model/limits.hpp"
#include "runtime/callbacks.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {
namespace {

constexpr std::size_t kCallsBetweenStopChecks = 16;
// A few oracles may each take long, and get a task each. Many are dealt out in groups.
constexpr std::size_t kFewOracles = 256;
constexpr std::size_t kOraclesInATask = 16;

// Steps to the next assignment in the order of a table's rows. False after the last.
bool advance(std::span<Value> values, const Constraint& oracle, const Variables& variables) {
  for (std::size_t i = values.size(); i-- > 0;) {
    if (++values[i] < variables.domain_size(oracle.literals[i].variable)) return true;
    values[i] = 0;
  }
  return false;
}

// What shared_oracle() makes.
struct SharedOracle {
  std::shared_ptr<const Oracle> holds;

  bool operator()(std::span<const Value> values) const { return (*holds)(values); }
};

// An address that only oracles of the same function have, or 0 if that cannot be told.
std::uintptr_t identity_of(const Oracle& holds) {
  using Plain = bool (*)(std::span<const Value>);
  using PlainNoexcept = bool (*)(std::span<const Value>) noexcept;
  if (const auto* shared = holds.target<SharedOracle>()) return reinterpret_cast<std::uintptr_t>(shared->holds.get());
  if (const auto* plain = holds.target<Plain>()) return reinterpret_cast<std::uintptr_t>(*plain);
  if (const auto* plain = holds.target<PlainNoexcept>()) return reinterpret_cast<std::uintptr_t>(*plain);
  return 0;
}

// A table lists every violating row, whatever its weight, so it depends on the function and the domain sizes alone.
class FirstOracles {
 public:
  explicit FirstOracles(const System& system) : system_(system) {}

  // The first of the oracles asked about that has the same table as `id`.
  ConstraintId like(ConstraintId id) {
    const Constraint oracle = system_[id];
    const std::uintptr_t identity = identity_of(oracle.payload->holds);
    if (identity == 0 || !is_enumerable(oracle, system_.variables)) return id;
    key_.assign(1, identity);
    for (const Literal literal : oracle.literals) key_.push_back(system_.variables.domain_size(literal.variable));
    return firsts_.try_emplace(key_, id).first->second;
  }

 private:
  const System& system_;
  std::vector<std::uintptr_t> key_;
  std::map<std::vector<std::uintptr_t>, ConstraintId> firsts_;
};

}  // namespace

Oracle shared_oracle(Oracle holds) {
  if (!holds || identity_of(holds) != 0) return holds;
  return SharedOracle{std::make_shared<const Oracle>(std::move(holds))};
}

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

std::vector<std::shared_ptr<const Payload>> tabulate_oracles(const System& system, const OracleWatcher& watcher,
                                                             Runtime& runtime) {
  auto payloads = system.payloads;
  if (payloads.empty()) return payloads;
  const auto payload_of = [&](ConstraintId id) -> auto& { return payloads[system.details[id].parameter]; };
  std::vector<ConstraintId> distinct;
  std::vector<std::pair<ConstraintId, ConstraintId>> repeats;  // Each with the first that is like it.
  FirstOracles firsts(system);
  StopPoll poll(runtime);
  for (const ConstraintId id : id_range(0, system.size())) {
    if (system.kind(id) != Kind::oracle) continue;
    poll.add(system.scope(id).size());
    const ConstraintId first = firsts.like(id);
    first == id ? distinct.push_back(id) : repeats.push_back({id, first});
  }
  const std::size_t grain = std::clamp<std::size_t>(distinct.size() / kFewOracles, 1, kOraclesInATask);
  runtime.for_each(Blocks(distinct.size(), grain), [&](const Block& block) {
    for (const std::size_t index : block.ids()) {
      Constraint oracle = system[distinct[index]];
      auto watched = std::make_shared<const Payload>(watcher.watched(*oracle.payload));
      oracle.payload = watched.get();
      payload_of(distinct[index]) =
          is_enumerable(oracle, system.variables) ? tabulate(oracle, system.variables, runtime) : std::move(watched);
    }
  });
  for (const auto& [id, first] : repeats) payload_of(id) = payload_of(first);
  return payloads;
}

}  // namespace lllcount
