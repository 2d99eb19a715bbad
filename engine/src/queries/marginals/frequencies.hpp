// Each value's probability from independent draws. docs/internals/marginals.md has the argument for the bounds.
#pragma once

#include <lllcount/result.hpp>
#include <span>
#include <vector>

#include "model/system.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::queries {

// Bounds on the mean of draws from [0, 1] that adapt to their variance, and hold however the draws are stopped.
class MeanBound {
 public:
  // Each end ever misses with probability at most `delta`. The stakes reach down to those that suit `epsilon`.
  MeanBound(double delta, double epsilon);

  // How far an end lies from the average of `count` draws, whose squared distance from it averages `variance`.
  [[nodiscard]] double radius(double count, double variance) const;
  // So many draws give a radius of epsilon, whatever their variance.
  [[nodiscard]] double sufficient_count(double epsilon) const;

 private:
  struct Stake {
    double size;
    double penalty;  // -size - ln(1 - size)
  };

  std::vector<Stake> stakes_;
  double ln_target_;
};

// For each draw, a value scores its probability given the values of all other variables. That has the same mean as
// whether it was drawn, and less variance. Where it would cost too much, the value that was drawn scores 1.
class Frequencies {
 public:
  // For some of the system's variables. The bounds hold all together, except with probability `delta`.
  Frequencies(const System& system, bool counts_failures, std::vector<Variable> variables, double epsilon,
              double delta);

  void add(std::span<const Value> draw, StopPoll& poll);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] double sufficient_count(double epsilon) const { return bound_.sufficient_count(epsilon); }
  [[nodiscard]] std::span<const Variable> variables() const { return variables_; }
  // For each value of one of those variables. There must have been a draw.
  void estimate(Variable variable, std::vector<Estimate>& probabilities) const;

 private:
  // Of a value's scores less its plain probability, which leaves nothing to add for most draws.
  struct Sums {
    double shifts = 0;
    double squares = 0;
  };
  static constexpr std::size_t kUntracked = ~std::size_t{0};

  void find_blocked(const Constraint& constraint, std::span<const Value> draw, StopPoll& poll);
  void block_by_threshold(const Constraint& constraint, std::span<const Value> draw, StopPoll& poll);
  void block_by_equality(std::span<const Literal> scope, std::span<const Value> draw);
  void block(Variable variable, Value value);
  void score(Variable variable);

  const System& system_;
  std::vector<Variable> variables_;
  MeanBound bound_;
  std::vector<std::size_t> first_value_;  // For each variable of the system.
  std::vector<Variable> held_;            // Those that score only the value that was drawn.
  std::vector<ConstraintId> watched_;     // The constraints that can block a value of the others.
  std::vector<Sums> sums_;
  std::uint64_t count_ = 0;

  std::vector<std::uint8_t> is_blocked_;  // By the other variables, in the draw at hand.
  std::vector<std::uint8_t> is_touched_;
  std::vector<Variable> touched_;
};

}  // namespace lllcount::queries
