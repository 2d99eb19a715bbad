#include "lll/passes.hpp"

#include "lll/neighbours.hpp"
#include "model/conditioning.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {
namespace {

constexpr double kMargin = 0x1p-20;  // For the rounding of a sum of probabilities.

// What the constraints on one variable can do to it.
struct Pressure {
  double ruled_out;  // The sum, over the asserted ones, of the most probability that each takes away.
  double likeliest;
  double rarest;  // The least probability above zero.
  bool is_pure;   // They all have one polarity.
};

// Given values of its other variables with which the constraint can hold.
double most_ruled_out(Kind kind, Polarity polarity, std::span<const double> probabilities, double likeliest) {
  if (polarity < kRisingPolarity) return probabilities[polarity];
  return forbids_only_equality(kind) ? likeliest : 1;
}

Pressure pressure_on(Variable variable, const Problem& problem, StopPoll& poll) {
  const std::span<const Occurrence> list = problem.occurrences()[variable];
  const std::span<const double> probabilities = problem.system().variables.probabilities(variable);
  Pressure pressure{0, 0, 1, true};
  if (list.size() < 2) return pressure;
  poll.add(probabilities.size() + list.size());
  pressure.likeliest = std::ranges::max(probabilities);
  pressure.rarest = least_probability(probabilities);
  for (const Occurrence at : list) {
    if (conflict(at.value, list.front().value)) pressure.is_pure = false;
    if (at.constraint >= problem.asserted) continue;
    pressure.ruled_out +=
        most_ruled_out(problem.system().kind(at.constraint), at.value, probabilities, pressure.likeliest);
  }
  return pressure;
}

// The product, over the variables that are not pure, of 1 / the probability that is sure to be left to them.
float plain_lll_weight(ConstraintId id, const Problem& problem, std::span<const Pressure> pressures) {
  const Kind kind = problem.system().kind(id);
  double lll_weight = 1;
  bool is_pure = true;
  for (const Literal literal : problem.system().scope(id)) {
    const Pressure& pressure = pressures[literal.variable];
    if (pressure.is_pure) continue;
    is_pure = false;
    const std::span<const double> probabilities = problem.system().variables.probabilities(literal.variable);
    const double own =
        id < problem.asserted ? most_ruled_out(kind, literal.value, probabilities, pressure.likeliest) : 0;
    const double spare = 1 - (pressure.ruled_out - own) - kMargin * (1 + pressure.ruled_out);
    lll_weight /= std::max(spare, kind == Kind::nogood ? probabilities[literal.value] : pressure.rarest);
  }
  return is_pure ? 1 : rounded_up(lll_weight);
}

}  // namespace

void set_plain_lll_weights(Problem& problem, Runtime& runtime) {
  const auto lacks_witness = [&](ComponentId id) { return !problem.components[id].has_witness; };
  if (!runtime.any_of(Blocks(problem.components.size()), lacks_witness)) return;
  Buffer<Pressure> pressures(problem.system().variables.size());
  runtime.for_each(Blocks(pressures.size()), [&](const Block& block) {
    StopPoll poll(runtime);
    for (const Variable variable : block.ids()) pressures[variable] = pressure_on(variable, problem, poll);
  });
  runtime.for_each(Blocks(problem.size()), [&](const Block& block) {
    for (const ConstraintId id : block.ids()) {
      if (!problem.facts_of(id).has_witness) problem.locals[id].lll_weight = plain_lll_weight(id, problem, pressures);
    }
  });
}

}  // namespace lllcount
