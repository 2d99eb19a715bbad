// Exact counting as the pipeline uses it: on whichever components fit a budget.
#pragma once

#include <gmpxx.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "analysis/target.hpp"

namespace lllcount {

// A component may take its share of `pool` steps, by its number of literals, and `per_literal` more for each.
struct ExactBudget {
  double pool = 0;
  double per_literal = 0;
  double most_literals = kInfinity;  // Larger components are not tried.
  double most_in_all = kInfinity;    // Nor is any, if the others have more literals than this.
};

struct ExactOutcome {
  Target counted;
  Hazard hazard;  // Of that part.
};

using ExactPass = std::function<ExactOutcome(const Target&, const ExactBudget&)>;

// Counts whole components, in parallel. It works on the simplified system, whose variables have not been merged, so
// that it can count in integers.
class ComponentCounter {
 public:
  ComponentCounter(const System& simplified, const Problem& problem, bool in_integers, Runtime& runtime)
      : simplified_(simplified), problem_(problem), in_integers_(in_integers), runtime_(runtime) {}

  ExactOutcome count(const Target& target, const ExactBudget& budget);

  // The number of solutions, once every component has been counted in integers.
  [[nodiscard]] mpz_class solutions() const;

 private:
  [[nodiscard]] double literals_of(ComponentId component) const;

  const System& simplified_;
  const Problem& problem_;
  bool in_integers_;
  Runtime& runtime_;
  std::vector<mpz_class> factors_;
};

// The hazard -ln(1 - r) of one root, given the others of its component.
ExactOutcome count_marginal(const Problem& problem, const Target& target, const ExactBudget& budget,
                            const Runtime& runtime);

// The number of assignments over the values whose weight is not zero, given how many variables have each law.
mpz_class count_assignments(const Variables& variables, std::span<const std::size_t> law_usage);

}  // namespace lllcount
