// Counting a component that has a circuit. Each gate becomes a fair variable that clauses tie to its inputs, so every
// assignment of the events extends in exactly one way, and its probability is halved for each gate.
#pragma once

#include <vector>

#include "exact/exact.hpp"

namespace lllcount {

// Some constraints in a form that the exact counter takes.
class TseitinEncoding {
 public:
  // The only oracle among the members may be one circuit. Without one nothing is copied, and the arguments must outlive
  // this.
  TseitinEncoding(const System& source, std::span<const ConstraintId> members, bool has_circuit);

  // The members, in their order and with the circuit's output in its place, and then the clauses of the gates.
  [[nodiscard]] const System& system() const { return unrolled_ ? *unrolled_ : source_; }
  [[nodiscard]] std::span<const ConstraintId> all() const { return unrolled_ ? unrolled_ids_ : members_; }
  // Among those, the one that is violated if the circuit is.
  [[nodiscard]] ConstraintId output() const { return output_; }

  // As the counter's own functions, for the event that all members hold.
  std::optional<ExactProbability> probability(ExactCounter& counter, std::uint64_t budget);
  std::optional<ExactCount> count(ExactCounter& counter, std::uint64_t budget);
  // Of those calls.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

 private:
  void define_gates(const Constraint& circuit, Variable first_gate);

  const System& source_;
  std::span<const ConstraintId> members_;
  std::optional<System> unrolled_;
  std::vector<ConstraintId> unrolled_ids_;
  ConstraintId output_ = 0;
  std::size_t gates_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace lllcount
