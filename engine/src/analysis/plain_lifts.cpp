#include "analysis/plain_lifts.hpp"

#include "analysis/neighbours.hpp"
#include "model/pinned.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {
namespace {

constexpr double kMargin = 0x1p-20;  // For the rounding of a sum of chances.

// What the constraints on one variable can do to it.
struct Pressure {
  double ruled_out;  // The sum, over the asserted ones, of the most chance that each takes away.
  double likeliest;
  double rarest;  // The least chance above zero.
  bool is_pure;   // They all lean alike.
};

// Given values of its other variables with which the constraint can hold.
double most_ruled_out(Kind kind, Lean lean, std::span<const double> chances, double likeliest) {
  if (lean < kLeanRising) return chances[lean];
  return forbids_only_equality(kind) ? likeliest : 1;
}

Pressure pressure_on(Variable variable, const Problem& problem, StopPoll& poll) {
  const std::span<const Occurrence> list = problem.occurrences()[variable];
  const std::span<const double> chances = problem.system().variables.chances(variable);
  Pressure pressure{0, 0, 1, true};
  if (list.size() < 2) return pressure;
  poll.add(chances.size() + list.size());
  pressure.likeliest = std::ranges::max(chances);
  pressure.rarest = least_chance(chances);
  for (const Occurrence at : list) {
    if (conflict(at.value, list.front().value)) pressure.is_pure = false;
    if (at.constraint >= problem.asserted) continue;
    pressure.ruled_out += most_ruled_out(problem.system().kind(at.constraint), at.value, chances, pressure.likeliest);
  }
  return pressure;
}

// The product, over the variables that are not pure, of 1 / the chance that is sure to be left to them.
float plain_lift(ConstraintId id, const Problem& problem, std::span<const Pressure> pressures) {
  const Kind kind = problem.system().kind(id);
  double lift = 1;
  bool is_pure = true;
  for (const Literal literal : problem.system().scope(id)) {
    const Pressure& pressure = pressures[literal.variable];
    if (pressure.is_pure) continue;
    is_pure = false;
    const std::span<const double> chances = problem.system().variables.chances(literal.variable);
    const double own = id < problem.asserted ? most_ruled_out(kind, literal.value, chances, pressure.likeliest) : 0;
    const double spare = 1 - (pressure.ruled_out - own) - kMargin * (1 + pressure.ruled_out);
    lift /= std::max(spare, kind == Kind::atom ? chances[literal.value] : pressure.rarest);
  }
  return is_pure ? 1 : rounded_up(lift);
}

}  // namespace

void set_plain_lifts(Problem& problem, Runtime& runtime) {
  const auto lacks_witness = [&](ComponentId id) { return !problem.components[id].has_witness; };
  if (!runtime.any_of(Blocks(problem.components.size()), lacks_witness)) return;
  Buffer<Pressure> pressures(problem.system().variables.size());
  runtime.for_each(Blocks(pressures.size()), [&](const Block& block) {
    StopPoll poll(runtime);
    for (const Variable variable : block.ids()) pressures[variable] = pressure_on(variable, problem, poll);
  });
  runtime.for_each(Blocks(problem.size()), [&](const Block& block) {
    for (const ConstraintId id : block.ids()) {
      if (!problem.facts_of(id).has_witness) problem.locals[id].lift = plain_lift(id, problem, pressures);
    }
  });
}

}  // namespace lllcount
