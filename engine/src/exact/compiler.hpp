// The exact counter, keeping its work: knowledge compilation to an arithmetic circuit.
#pragma once

#include <memory>
#include <span>

#include "exact/circuit_builder.hpp"
#include "model/system.hpp"

namespace lllcount {

// Compiles events that share no variable into one circuit for their conjunction. It runs on the caller's thread, and
// the same events always give the same terms in the same places, whatever the budgets and the window.
class CircuitCompiler {
 public:
  enum class Ending : std::uint8_t { finished, out_of_steps, out_of_room };

  // If it is `of_failure`, the circuit is for the complement of a single event. Every variable has some weight.
  CircuitCompiler(const System& system, const CircuitRules& rules, bool of_failure, const Runtime& runtime);
  CircuitCompiler(const CircuitCompiler&) = delete;
  CircuitCompiler& operator=(const CircuitCompiler&) = delete;
  ~CircuitCompiler();

  // Adds an event, as ExactCounter::probability() takes it. One that does not finish leaves nothing behind.
  Ending add(std::span<const ConstraintId> violated, std::span<const ConstraintId> holding, double budget);

  // Of all events so far.
  [[nodiscard]] ExtendedFloat probability() const;
  // Of the last.
  [[nodiscard]] double steps() const;
  ArithmeticCircuit finish() &&;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace lllcount
