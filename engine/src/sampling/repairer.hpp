// Bringing the constraints in one at a time, while the assignment stays an exact sample of those so far. Only a
// violated one costs anything, and its repair stays near it.
#pragma once

#include "sampling/glimpse.hpp"

namespace lllcount::sampling {

// Between its steps the assignment is an exact sample of the asserted constraints, given its values on the pinned
// variables. Those are the pinned values, and no asserted constraint is above its cap.
class Repairer {
 public:
  Repairer(Scene& scene, const Dealer& dealer, Stream& stream) : scene_(scene), glimpse_(scene, dealer, stream) {}

  // Turns values that are each drawn by their own law into a solution. Returns the number of violations that it met.
  std::uint64_t repair(std::span<Value> assignment);

 private:
  // False if the assignment had to change.
  bool add(ConstraintId id);
  void remove(ConstraintId id);
  // Gives the assignment the values that were pinned since `mark`, and unpins them.
  void carry_over(Scene::Mark mark);

  Scene& scene_;
  Glimpse glimpse_;
};

}  // namespace lllcount::sampling
