// The one representation of variables and constraints that readers write and methods read.
#pragma once

#include <cstdint>
#include <lllcount/instance.hpp>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/buffer.hpp"
#include "model/variables.hpp"

namespace lllcount {

using ConstraintId = std::uint32_t;

// Which way a variable pushes a constraint towards violation: a value (only taking that value does), or one of:
using Polarity = std::uint16_t;
inline constexpr Polarity kRisingPolarity = 0xFFFE;  // Larger values do.
inline constexpr Polarity kMixedPolarity = 0xFFFF;   // Nothing is known.

#pragma pack(push, 2)
// A variable's place in a constraint, in six bytes.
struct Literal {
  Variable variable;
  Polarity value;

  friend bool operator==(Literal a, Literal b) { return a.variable == b.variable && a.value == b.value; }
};
#pragma pack(pop)

// What each kind means is in model/kinds.hpp.
enum class Kind : std::uint32_t {
  nogood,         // Violated if every literal's variable has its value: a clause, or a forbidden assignment.
  at_most,        // Violated if more than `bound` of them do.
  sum,            // Violated if the values add up to more than `bound`. Literals have kRisingPolarity.
  not_all_equal,  // Violated if all values are equal. Literals of this kind and the next three have kMixedPolarity.
  table,          // Violated if the values are one of the rows.
  oracle,         // Violated if the callback returns false.
  circuit         // Violated if the output of its and-inverter graph is true.
};

// Every decision by kind is a switch with no default, so the compiler names each that lacks a new kind. Only shortcuts
// for one kind, beside a general path that serves all, test for it directly.

// Whether constraints of this kind keep their data in a Payload, and not in a bound.
constexpr bool has_payload(Kind kind) {
  switch (kind) {
    case Kind::nogood:
    case Kind::at_most:
    case Kind::sum:
    case Kind::not_all_equal:
      break;
    case Kind::table:
    case Kind::oracle:
    case Kind::circuit:
      return true;
  }
  return false;
}

// Whether they can only be evaluated: their probability of violation is not known, and at best a bound is stated.
constexpr bool is_opaque(Kind kind) {
  switch (kind) {
    case Kind::nogood:
    case Kind::at_most:
    case Kind::sum:
    case Kind::not_all_equal:
    case Kind::table:
      break;
    case Kind::oracle:
    case Kind::circuit:
      return true;
  }
  return false;
}

struct Aig;

// The data of a table, an oracle or a circuit.
struct Payload {
  std::vector<std::uint16_t> rows;  // One value a literal in each row; sorted, with no row twice.
  Oracle holds;
  std::optional<double> stated_bound;
  std::shared_ptr<const Aig> circuit = {};
};

// A view of one constraint. Only a nogood may name a variable twice, and only before simplification. Only a nogood may
// be empty, and is then always violated.
struct Constraint {
  Kind kind = Kind::nogood;
  std::span<const Literal> literals;
  std::uint32_t bound = 0;
  const Payload* payload = nullptr;
};

struct Multiplier;

// What a fault tree calls its parts.
struct Names {
  std::string top_event;
  std::vector<std::string> variables;  // Those that were added later have none.
};

struct System {
  struct Detail {
    Kind kind;
    std::uint32_t parameter;  // The bound, or else an index into `payloads`.
  };

  Variables variables;
  Buffer<Literal> literals;
  Buffer<std::uint32_t> starts = Buffer<std::uint32_t>(1, 0);  // Constraint c has literals [starts[c], starts[c + 1]).
  Buffer<Detail> details;                                      // One a constraint, or empty while all are nogoods.
  std::vector<std::shared_ptr<const Payload>> payloads;
  bool counts_failures = false;

  // What a file says of its count. No probability depends on these, so systems that are derived from this one drop
  // them.
  std::shared_ptr<const Multiplier> multiplier;  // Null for 1.
  bool declared_weighted = false;
  bool declared_projected = false;     // On all variables.
  std::shared_ptr<const Names> names;  // Null if it gives none.

  // Whether some weight differs from 1, or the multiplier is not whole.
  [[nodiscard]] bool is_weighted() const;
  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  [[nodiscard]] bool only_nogoods() const { return details.empty(); }
  [[nodiscard]] Kind kind(ConstraintId id) const { return details.empty() ? Kind::nogood : details[id].kind; }
  [[nodiscard]] std::span<const Literal> scope(ConstraintId id) const {
    return {literals.data() + starts[id], starts[id + 1] - starts[id]};
  }
  [[nodiscard]] Constraint operator[](ConstraintId id) const {
    if (details.empty()) return {Kind::nogood, scope(id)};
    const Detail detail = details[id];
    if (has_payload(detail.kind)) return {detail.kind, scope(id), 0, payloads[detail.parameter].get()};
    return {detail.kind, scope(id), detail.parameter};
  }

  // Appends a constraint without checking it. Throws InvalidArgument past a limit on size, and changes nothing then.
  ConstraintId append(Kind new_kind, std::span<const Literal> new_scope, std::uint32_t bound = 0,
                      std::shared_ptr<const Payload> payload = nullptr);

  // The same for a constraint of `source`, on another scope.
  ConstraintId append_from(const System& source, ConstraintId id, std::span<const Literal> new_scope) {
    const Constraint constraint = source[id];
    return append(constraint.kind, new_scope, constraint.bound,
                  constraint.payload != nullptr ? source.payloads[source.details[id].parameter] : nullptr);
  }
};

// The engine's way into an Instance.
struct InstanceAccess {
  static System& system(Instance& instance) { return *instance.system_; }
  static const System& system(const Instance& instance) { return *instance.system_; }
};

}  // namespace lllcount
