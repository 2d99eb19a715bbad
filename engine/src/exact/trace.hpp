// Drawing from an event by walking down its exact count: each sum picks a term in proportion to its value.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/tape.hpp"
#include "model/system.hpp"
#include "runtime/runtime.hpp"
#include "runtime/stream.hpp"

namespace lllcount::exact {

// All of `violated` are violated and all of `holding` hold, as for ExactCounter. Every variable has some weight.
struct Event {
  const System* system;
  std::vector<ConstraintId> violated;
  std::vector<ConstraintId> holding;
};

class Trace {
 public:
  // Counts the event, with no limit on steps, and keeps at most about `most_terms` terms at a time. Nothing if the
  // count is too large for that. The system and the runtime must outlive the trace. Throws Interrupted on a stop.
  static std::optional<Trace> record(Event event, std::uint64_t most_terms, const Runtime& runtime);

  [[nodiscard]] ExtendedFloat probability() const { return probability_; }
  // The tape, if all of it was kept, and the code of the event's probability.
  [[nodiscard]] const Tape* tape() const { return whole_ ? &*whole_ : nullptr; }
  [[nodiscard]] Tape::Code root() const { return root_; }
  // The steps of one count, as ExactCounter's.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  // How often each call of walk() counts again, because the terms do not all fit.
  [[nodiscard]] std::uint64_t recounts() const { return whole_ ? 0 : terms_ / most_terms_ + 1; }

  // `rows` has assignments to the first `width` variables, each value drawn by its own distribution. Turns each into an
  // independent draw from the event, which must be possible.
  void walk(std::span<Value> rows, std::size_t width, Stream& stream) const;

 private:
  Trace(Event event, std::uint64_t most_terms, const Runtime& runtime)
      : event_(std::move(event)), most_terms_(most_terms), runtime_(&runtime) {}

  // Goes down from the codes in `open`, and leaves there those that the tape lacks.
  void descend(const Tape& tape, std::vector<Tape::Code>& open, std::span<Value> row, Stream& stream) const;
  void choose(Tape::Choice choice, std::span<Value> row, Stream& stream) const;

  Event event_;
  std::uint64_t most_terms_;
  const Runtime* runtime_;
  std::optional<Tape> whole_;
  Tape::Code root_ = 0;
  std::uint64_t terms_ = 0;
  std::uint64_t steps_ = 0;
  ExtendedFloat probability_;
};

}  // namespace lllcount::exact
