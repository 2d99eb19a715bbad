// How many samples each marginal gets, and what that proves.
#pragma once

#include <optional>

#include "lll/target.hpp"
#include "methods/two_tree/moments.hpp"

namespace lllcount {

// What one root draws: with probability `visit`, `samples` samples. A root that draws none answers `centre`, the middle
// of its closed-form bounds; one that does adds its mean's distance from there, divided by `visit`. That is unbiased.
struct Allotment {
  double visit;
  double samples;  // A whole number.
  double centre;
};

// A plan has one free parameter, the number of samples N. Under it the product of the estimated (1 - r) is unbiased,
// and its second moment over its squared mean is at most exp(spread^2 / N).
class SamplePlan {
 public:
  // Nothing if a root's component has no witness, or the load is too high.
  static std::optional<SamplePlan> make(const Problem& problem, const Target& target, Runtime& runtime);

  // Whether one component would have a plan.
  static bool suits(const Problem& problem, const ComponentFacts& facts);

  [[nodiscard]] Allotment allot(ConstraintId root, double total_samples) const;

  // The samples after which, but with probability `delta`, the negative log probability is known to within `width`.
  [[nodiscard]] double samples_for(ExtendedFloat width, double delta) const;
  // The relative error of the product, but with probability `delta`.
  [[nodiscard]] ExtendedFloat error_after(double total_samples, double delta) const;

  // The expected steps, of about five nanoseconds each.
  [[nodiscard]] double cost(double total_samples, Runtime& runtime) const;

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] const ComponentFacts& worst() const { return worst_; }

 private:
  SamplePlan(const Problem& problem, Target target, const ComponentFacts& worst, const Moments& moments)
      : problem_(&problem), target_(std::move(target)), worst_(worst), moments_(moments) {}

  [[nodiscard]] double variance(ConstraintId root) const;
  [[nodiscard]] ExtendedFloat deviation(ConstraintId root, double variance) const;

  const Problem* problem_;
  Target target_;
  ComponentFacts worst_;  // The largest figures of the target's components.
  Moments moments_;
  ExtendedFloat spread_;  // The sum of the roots' deviations.
};

}  // namespace lllcount
