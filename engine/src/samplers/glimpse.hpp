// Looking at a small piece of an exact sample without drawing the rest. docs/internals/samplers.md has the argument.
#pragma once

#include <optional>

#include "model/prior_sampler.hpp"
#include "samplers/scene.hpp"

namespace lllcount::samplers {

// Each call is about a *hidden* assignment: a new exact sample of the asserted constraints, given the assigned values.
// No asserted constraint may be above its cap. A call that `reveals` leaves more of the hidden values assigned, so many
// that this is true on both sides of the scene.
class Glimpse {
 public:
  Glimpse(Scene& scene, const PriorSampler& prior, Stream& stream) : scene_(scene), prior_(prior), stream_(stream) {}

  // Reveals these variables, which are open.
  void reveal(std::span<const Variable> variables) { assign_and_test(variables, {}, true); }

  // Whether the hidden assignment violates a constraint that is not asserted, and not above its cap. If so, this
  // reveals its variables. If not, the scene is as it was.
  bool reveal_violation(ConstraintId id);

 private:
  using Ids = std::vector<ConstraintId>;

  // The first of `ids` that the hidden assignment violates. They are not asserted. If there is none they now are,
  // and otherwise the caller must undo the scene.
  std::optional<ConstraintId> first_violated(const Ids& ids, bool reveals);
  // The same, after conditioning the variables to their hidden values.
  std::optional<ConstraintId> assign_and_test(std::span<const Variable> variables, const Ids& ids, bool reveals);
  void list_variables_to_assign(ConstraintId id, std::vector<Variable>& variables) const;

  // True with the hidden assignment's probability of violating the constraint, over kLllWeight times its plain
  // `probability`.
  bool confirms(ConstraintId id, double probability, bool reveals);
  // That, with the scene left as it was.
  bool confirms_alone(ConstraintId id, double probability);
  void assign_violation(ConstraintId id, std::span<const Variable> open);
  bool try_oracle(ConstraintId id, std::span<const Variable> open);

  Scene& scene_;
  const PriorSampler& prior_;
  Stream& stream_;
};

}  // namespace lllcount::samplers
