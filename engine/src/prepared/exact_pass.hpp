// Exact counting as the portfolio uses it: on whichever components fit a budget.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <vector>

#include "exact/exact.hpp"
#include "lll/target.hpp"

namespace lllcount {

using Factors = std::vector<mpz_class>;

// A component may take its share of `pool` steps, by its number of literals, and `per_literal` more for each.
struct ExactBudget {
  double pool = 0;
  double per_literal = 0;
  double most_literals = kInfinity;  // Larger components are not tried.
};

struct ExactOutcome {
  Target counted;
  NegLog neg_log;  // Of that part.
  double steps = 0;
};

class ExactPass {
 public:
  ExactPass() = default;
  ExactPass(const ExactPass&) = delete;
  ExactPass& operator=(const ExactPass&) = delete;
  virtual ~ExactPass() = default;

  virtual ExactOutcome count(const Target& target, const ExactBudget& budget) = 0;
  // The largest width of the target's components, and the sum of their steps.
  virtual ExactForecast forecast(const Target& target, double steps) = 0;
};

// Counts whole components, in parallel. It works on the simplified system, whose variables have not been merged, so
// that it can count in integers.
class ComponentCounter final : public ExactPass {
 public:
  ComponentCounter(const System& simplified, const Problem& problem, bool in_integers, Runtime& runtime)
      : simplified_(simplified), problem_(problem), in_integers_(in_integers), runtime_(runtime) {}

  ExactOutcome count(const Target& target, const ExactBudget& budget) override;
  ExactForecast forecast(const Target& target, double steps) override;

  // Factors of the number of solutions, once every component has been counted in integers.
  [[nodiscard]] Factors solutions() &&;

 private:
  void measure_components();
  void prefetch_members(std::span<const ComponentId> coming) const;
  void list_members(ComponentId component, std::vector<ConstraintId>& members) const;

  const System& simplified_;
  const Problem& problem_;
  bool in_integers_;
  Runtime& runtime_;
  Buffer<double> literals_;  // Of each component, once they are needed.
  Factors factors_;
};

// Finds the negative log probability -ln(1 - r) of one root, given the others of its component.
class MarginalCounter final : public ExactPass {
 public:
  MarginalCounter(const Problem& problem, Runtime& runtime) : problem_(problem), runtime_(runtime) {}

  ExactOutcome count(const Target& target, const ExactBudget& budget) override;
  ExactForecast forecast(const Target& target, double steps) override;

 private:
  const Problem& problem_;
  Runtime& runtime_;
};

// The number of assignments over the values whose weight is not zero, given how many variables have each distribution.
Factors count_assignments(const Variables& variables, std::span<const std::size_t> distribution_usage);

}  // namespace lllcount
