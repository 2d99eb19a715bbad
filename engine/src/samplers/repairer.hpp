// Bringing the constraints in one at a time, while the assignment stays an exact sample of those so far. Only a
// violated one costs anything, and its repair stays near it.
#pragma once

#include "samplers/glimpse.hpp"

namespace lllcount::samplers {

// Between its steps the assignment is an exact sample of the asserted constraints, given its values on the assigned
// variables. Those are the assigned values, and no asserted constraint is above its cap.
class Repairer {
 public:
  Repairer(Scene& scene, const PriorSampler& prior, Stream& stream) : scene_(scene), glimpse_(scene, prior, stream) {}

  // Turns values that are each drawn by their own distribution into a solution. Returns the number of violations that
  // it met.
  std::uint64_t repair(std::span<Value> assignment);

 private:
  // False if the assignment had to change.
  bool add(ConstraintId id);
  void remove(ConstraintId id);
  // Gives the assignment the values that were assigned since `mark`, and unassigns them.
  void carry_over(Scene::Mark mark);

  Scene& scene_;
  Glimpse glimpse_;
};

}  // namespace lllcount::samplers
