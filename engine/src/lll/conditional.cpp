#include "lll/conditional.hpp"

#include "model/conditioning.hpp"

namespace lllcount {
namespace {

// Beside a probability above this, what underflow takes from a joint probability is far less than a roundoff.
constexpr double kLeastProbability = 1e-200;

}  // namespace

void ConditionalProbabilities::given(ConstraintId violated, double steps) {
  violated_ = violated;
  steps_left_ = problem_.locals[violated].probability > kLeastProbability ? steps : 0;
  polarities_.clear();
}

std::optional<Conditional> ConditionalProbabilities::of(ConstraintId neighbour) {
  const System& system = problem_.system();
  if (2.0 * (problem_.traits[violated_].steps + problem_.traits[neighbour].steps) > steps_left_) return std::nullopt;
  if (polarities_.size() == 0) {
    for (const Literal literal : system.scope(violated_))
      polarities_[polarities_.insert(literal.variable).first] = literal.value;
  }
  shared_.clear();
  for (const Literal literal : system.scope(neighbour)) {
    const std::uint32_t position = polarities_.find(literal.variable);
    if (position != StackMap<Polarity>::kAbsent)
      shared_.push_back({literal.variable, polarities_[position], literal.value});
  }
  steps_left_ -= static_cast<double>(system.scope(neighbour).size());
  neighbour_ = neighbour;
  found_ = {};
  try_values(0, 1, {}, {});
  if (steps_left_ < 0) return std::nullopt;
  return Conditional{found_.mean / problem_.locals[violated_].probability, found_.worst};
}

void ConditionalProbabilities::try_values(std::size_t next, double probability, Residual violated, Residual neighbour) {
  if (violated.memo == Residual::kHolds || neighbour.memo == Residual::kHolds) return;
  if (next == shared_.size()) {
    const double first = probability_of(violated_, violated);
    const double second = first > 0 ? probability_of(neighbour_, neighbour) : 0;
    found_ = {found_.mean + probability * first * second, std::max(found_.worst, second)};
    return;
  }
  const Shared shared = shared_[next];
  const std::span<const double> probabilities = problem_.system().variables.probabilities(shared.variable);
  const std::uint32_t position = partial_.values.insert(shared.variable).first;
  for (Value value = 0; value < probabilities.size() && --steps_left_ >= 0; ++value) {
    poll_.add(1);
    if (probabilities[value] == 0) continue;
    partial_.values[position] = value;
    Residual first = violated;
    Residual second = neighbour;
    assign(problem_.system().kind(violated_), first, shared.violated_polarity, value);
    assign(problem_.system().kind(neighbour_), second, shared.neighbour_polarity, value);
    try_values(next + 1, probability * probabilities[value], first, second);
  }
  partial_.values.truncate(position);
}

double ConditionalProbabilities::probability_of(ConstraintId id, Residual residual) {
  steps_left_ -= problem_.traits[id].steps;
  return std::min(probability_left(problem_.system()[id], problem_.system().variables, residual, partial_, poll_), 1.0);
}

}  // namespace lllcount
