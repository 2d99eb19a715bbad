// Counting a component that has a circuit. Each gate becomes a fair variable that clauses tie to its inputs, so every
// assignment of the events extends in exactly one way, and its probability is halved for each such variable.
#pragma once

#include <vector>

#include "exact/exact.hpp"

namespace lllcount {

// Some constraints in a form that the exact counter takes.
class TseitinEncoding {
 public:
  // The only opaque constraint among the members may be one circuit. Without one nothing is copied, and the arguments
  // must outlive this.
  TseitinEncoding(const System& source, std::span<const ConstraintId> members);

  // The members, in their order and with the circuit's output in its place, and then the clauses of the gates.
  [[nodiscard]] const System& system() const { return encoded_ ? *encoded_ : source_; }
  [[nodiscard]] std::span<const ConstraintId> all() const { return encoded_ ? encoded_ids_ : members_; }
  // Among those, the one that is violated if the circuit is.
  [[nodiscard]] ConstraintId output() const { return output_; }
  // What takes a probability in the encoding to that in the source.
  [[nodiscard]] ExtendedFloat scale() const { return ExtendedFloat::ldexp(1, static_cast<std::int64_t>(gates_)); }

  // As the counter's own functions, for the event that all members hold.
  std::optional<ExactProbability> probability(ExactCounter& counter, double budget);
  std::optional<ExactCount> count(ExactCounter& counter, double budget);
  // Of those calls.
  [[nodiscard]] double steps() const { return steps_; }

 private:
  void define_gates(const Constraint& circuit, Variable first_gate);
  void define_vote(Literal gate, std::vector<Literal> inputs, std::size_t needed);

  const System& source_;
  std::span<const ConstraintId> members_;
  std::optional<System> encoded_;
  std::vector<ConstraintId> encoded_ids_;
  ConstraintId output_ = 0;
  std::size_t gates_ = 0;  // With the switches of votes.
  double steps_ = 0;
};

}  // namespace lllcount
