// Certified bounds on each value's probability, from the neighbourhood of its variable alone.
//
// A *probe* is the constraint "not both x = a and y = 1", for a new variable y that is hardly ever 1. Its marginal over
// its plain probability, given the real constraints, is the *factor* by which they scale the probability of x = a. So
// the deterministic method's expansions bound that factor as they stand.
#pragma once

#include <optional>

#include "methods/correlation_decay/marginals.hpp"
#include "queries/marginals/inquiry.hpp"
#include "queries/marginals/likeness.hpp"

namespace lllcount::queries {

class Expansions {
 public:
  // Finishes the variables whose values are all alike, and analyses the component with probes for the other open ones.
  // If it counts failures, it may have no opaque constraint.
  Expansions(Component component, Inquiry& inquiry);

  // Narrows the open variables for about so many steps at most. False if none is left that it can narrow.
  bool work(double steps);

 private:
  struct Subject {
    Variable variable;
    ConstraintId first_probe;
  };
  class Worker;

  System with_probes();
  void note_witnesses();
  void narrow_odds(double steps);
  void set_odds(const NegLog& neg_log);
  std::optional<Policy> best_policy(double steps_each);

  Component component_;
  const System& system_;
  Inquiry& inquiry_;
  MarginalBounds& known_;
  Effort& effort_;
  Runtime& runtime_;
  const Occurrences& occurrences_;
  Likeness likeness_;
  std::vector<Subject> subjects_;  // Those that were open after the last turn.
  Problem problem_;
  std::optional<ExpansionCache> memory_;
  Interval odds_{0, kInfinity};  // For failures: P / (1 - P).
  double odds_sharpness_ = 1;
};

}  // namespace lllcount::queries
