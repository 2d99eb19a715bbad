// The probability that a neighbour is violated, given that a constraint is.
#pragma once

#include <optional>
#include <vector>

#include "lll/problem.hpp"
#include "model/residual.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {

// Both are upper bounds, but for rounding.
struct Conditional {
  double mean;   // Given the violation alone.
  double worst;  // Given any one violating assignment, so also when some of the violated one's variables are assigned.
};

// Finds it by trying every assignment to the shared variables. For a problem with traits, and not for oracles.
class ConditionalProbabilities {
 public:
  ConditionalProbabilities(const Problem& problem, const Runtime& runtime) : problem_(problem), poll_(runtime) {}

  // The calls that follow are about this constraint, and may take `steps` together.
  void given(ConstraintId violated, double steps);
  // Nothing once the steps have run out.
  std::optional<Conditional> of(ConstraintId neighbour);

 private:
  struct Shared {
    Variable variable;
    Polarity violated_polarity;
    Polarity neighbour_polarity;
  };

  void try_values(std::size_t next, double probability, Residual violated, Residual neighbour);
  double probability_of(ConstraintId id, Residual residual);

  const Problem& problem_;
  StopPoll poll_;
  ConstraintId violated_ = 0;
  ConstraintId neighbour_ = 0;
  double steps_left_ = 0;
  StackMap<Polarity> polarities_;  // The violated constraint's, by variable; filled when first needed.
  std::vector<Shared> shared_;
  PartialAssignment partial_;
  Conditional found_{};
};

}  // namespace lllcount
