#include "analysis/conditional.hpp"

#include "model/pinned.hpp"

namespace lllcount {
namespace {

// Beside a chance above this, what underflow takes from a joint chance is far less than a roundoff.
constexpr double kLeastChance = 1e-200;

}  // namespace

void ConditionalChances::given(ConstraintId violated, double steps) {
  violated_ = violated;
  steps_left_ = problem_.locals[violated].chance > kLeastChance ? steps : 0;
  leans_.clear();
}

std::optional<Conditional> ConditionalChances::of(ConstraintId neighbour) {
  const System& system = problem_.system();
  if (2.0 * (problem_.traits[violated_].steps + problem_.traits[neighbour].steps) > steps_left_) return std::nullopt;
  if (leans_.size() == 0) {
    for (const Literal literal : system.scope(violated_)) leans_[leans_.insert(literal.variable).first] = literal.value;
  }
  shared_.clear();
  for (const Literal literal : system.scope(neighbour)) {
    const std::uint32_t position = leans_.find(literal.variable);
    if (position != StackMap<Lean>::kAbsent) shared_.push_back({literal.variable, leans_[position], literal.value});
  }
  steps_left_ -= static_cast<double>(system.scope(neighbour).size());
  neighbour_ = neighbour;
  found_ = {};
  try_values(0, 1, {}, {});
  if (steps_left_ < 0) return std::nullopt;
  return Conditional{found_.mean / problem_.locals[violated_].chance, found_.worst};
}

void ConditionalChances::try_values(std::size_t next, double chance, Residual violated, Residual neighbour) {
  if (violated.memo == Residual::kHolds || neighbour.memo == Residual::kHolds) return;
  if (next == shared_.size()) {
    const double first = chance_of(violated_, violated);
    const double second = first > 0 ? chance_of(neighbour_, neighbour) : 0;
    found_ = {found_.mean + chance * first * second, std::max(found_.worst, second)};
    return;
  }
  const Shared shared = shared_[next];
  const std::span<const double> chances = problem_.system().variables.chances(shared.variable);
  const std::uint32_t position = pins_.values.insert(shared.variable).first;
  for (Value value = 0; value < chances.size() && --steps_left_ >= 0; ++value) {
    poll_.add(1);
    if (chances[value] == 0) continue;
    pins_.values[position] = value;
    Residual first = violated;
    Residual second = neighbour;
    pin(problem_.system().kind(violated_), first, shared.violated_lean, value);
    pin(problem_.system().kind(neighbour_), second, shared.neighbour_lean, value);
    try_values(next + 1, chance * chances[value], first, second);
  }
  pins_.values.truncate(position);
}

double ConditionalChances::chance_of(ConstraintId id, Residual residual) {
  steps_left_ -= problem_.traits[id].steps;
  return std::min(chance_left(problem_.system()[id], problem_.system().variables, residual, pins_, poll_), 1.0);
}

}  // namespace lllcount
