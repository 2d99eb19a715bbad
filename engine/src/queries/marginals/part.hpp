// Some constraints as a system of their own, which is what the routes work on.
#pragma once

#include <span>
#include <vector>

#include "model/indexed.hpp"
#include "queries/marginals/ledger.hpp"

namespace lllcount::marginal_query {

struct Part {
  std::shared_ptr<const System> system;
  std::vector<Row> rows;  // For each of its variables. Those that no constraint names are never open.
  bool counts_failures = false;

  // The constraints `ids` in that order, on their own variables. If they are all, the system is shared.
  [[nodiscard]] Part with_only(std::span<const ConstraintId> ids) const;

  [[nodiscard]] std::vector<ConstraintId> ids() const;
  [[nodiscard]] std::vector<Variable> open_variables(const Ledger& ledger) const;
  // A copy, for the public functions.
  [[nodiscard]] Instance instance() const;
};

// What reading some constraints costs: their literals, and a circuit's wires.
double literals_of(const System& system, std::span<const ConstraintId> ids);

// The hardest kind of oracle among some constraints.
enum class Oracles : std::uint8_t { none, circuit, callback };
Oracles oracles_of(const System& system, std::span<const ConstraintId> ids);

// What the routes learn of whether any assignment is counted.
enum class Existence : std::uint8_t { unknown, proved, refuted };

}  // namespace lllcount::marginal_query
