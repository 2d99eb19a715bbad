#include "exact/trace.hpp"

#include <algorithm>

#include "exact/exact.hpp"
#include "exact/solver.hpp"
#include "exact/traced.hpp"

namespace lllcount::exact {
namespace {

// Every count of one event writes the same terms in the same places.
Sourced count(const Event& event, Meter& meter) {
  meter.start(kMostTicks);
  ResidualFormula formula(meter);
  Solver<Traced> solver(formula, meter, ExactCounter::kDefaultCacheBytes);
  return solver.run(formula.load(*event.system, event.violated, event.holding)).happens;
}

// The sums with places from `first` to before `last`.
Tape recount(const Event& event, std::uint64_t first, std::uint64_t last, const Runtime& runtime) {
  Tape tape(event.system->variables, first, last, true);
  Meter meter(runtime, nullptr, &tape);
  try {
    count(event, meter);
  } catch (const TapeIsFull&) {
    return tape;
  }
  return tape;
}

}  // namespace

std::optional<Trace> Trace::record(Event event, std::uint64_t most_terms, const Runtime& runtime) {
  Trace trace(std::move(event), most_terms, runtime);
  try {
    Tape tape(trace.event_.system->variables, 0, most_terms, false);
    Meter meter(runtime, nullptr, &tape);
    const Sourced root = count(trace.event_, meter);
    trace.root_ = tape.code_of(root.source);
    trace.probability_ = root.value;
    trace.terms_ = tape.end();
    trace.steps_ = meter.steps();
    if (tape.end() <= most_terms || !Tape::is_place(trace.root_)) trace.whole_ = std::move(tape);
  } catch (const OutOfRoom&) {
    return std::nullopt;
  }
  return trace;
}

void Trace::choose(Tape::Choice choice, std::span<Value> row, Stream& stream) const {
  if (choice.variable >= row.size()) return;
  if (!choice.others) {
    row[choice.variable] = choice.value;
    return;
  }
  const std::span<const double> probabilities = event_.system->variables.probabilities(choice.variable);
  row[choice.variable] =
      index_at(probability_of_others(probabilities, choice.value) * stream.uniform(), probabilities.size(),
               [&](Value value) { return value == choice.value ? 0 : probabilities[value]; });
}

void Trace::descend(const Tape& tape, std::vector<Tape::Code>& open, std::span<Value> row, Stream& stream) const {
  std::vector<Tape::Code> lacking;
  const auto follow = [&](Tape::Code code) {
    if (Tape::is_place(code)) {
      (tape.has(code) ? open : lacking).push_back(code);
    } else if (code != 0) {
      choose(tape.choice_of(code), row, stream);
    }
  };
  for (const Tape::Code code : std::exchange(open, {})) follow(code);
  while (!open.empty()) {
    Tape::Code place = open.back();
    open.pop_back();
    if (tape[place].share < 1) {
      for (const double point = stream.uniform(); tape[place].share <= point;) ++place;
    }
    follow(tape[place].left);
    follow(tape[place].right);
  }
  open = std::move(lacking);
}

// A term's factors lie before it, so the walks need the tape from its end to its start, a stretch at a time.
void Trace::walk(std::span<Value> rows, std::size_t width, Stream& stream) const {
  std::vector<std::vector<Tape::Code>> open(rows.size() / width, {root_});
  const auto go_on = [&](const Tape& tape) {
    Tape::Code highest = 0;
    for (std::size_t draw = 0; draw < open.size(); ++draw) {
      if (draw % 64 == 63) runtime_->check_stop();
      descend(tape, open[draw], rows.subspan(draw * width, width), stream);
      for (const Tape::Code place : open[draw]) highest = std::max(highest, place);
    }
    return highest;
  };
  for (std::uint64_t highest = whole_ ? go_on(*whole_) : root_; highest > 0;) {
    highest = go_on(recount(event_, highest + 1 - std::min(highest, most_terms_), highest + 1, *runtime_));
  }
}

}  // namespace lllcount::exact
