// Counting the calls of a user's callback, and turning it into a table, so that every method can take it.
#pragma once

#include <memory>
#include <vector>

#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Whether the oracle has few enough assignments to try them all. If not, it has a stated bound.
bool is_enumerable(const Constraint& oracle, const Variables& variables);

// The table of the rows that violate an enumerable oracle, from one call for each assignment. Throws Interrupted on a
// stop. What the callback throws arrives as a CallbackFailure.
std::shared_ptr<const Payload> tabulate(const Constraint& oracle, const Variables& variables, const Runtime& runtime);

// Counts the calls of oracles, on each thread apart.
class OracleWatcher {
 public:
  OracleWatcher();

  // So far. No oracle may be running.
  [[nodiscard]] std::uint64_t calls() const;

  // The same oracle, counted, and called as call_back() does. `oracle` must outlive it.
  [[nodiscard]] Payload watched(const Payload& oracle) const;

 private:
  struct Calls;
  std::shared_ptr<Calls> calls_;
};

// The system's payloads, with a table in place of each enumerable oracle, and the other oracles watched. Constraints
// with one function and the same domain sizes share a table. Throws as tabulate() does.
std::vector<std::shared_ptr<const Payload>> tabulate_oracles(const System& system, const OracleWatcher& watcher,
                                                             Runtime& runtime);

}  // namespace lllcount
