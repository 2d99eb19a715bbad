// Some components of a problem, copied into the order in which the bit-sliced kernels walk through them.
#pragma once

#include <vector>

#include "bitslice/dice.hpp"
#include "lll/target.hpp"

namespace lllcount::bitslice {

struct Fringe;

// Variables are numbered breadth first and cut into stretches. A constraint belongs to the stretch of its lowest
// variable. Within a stretch, both are sorted by their size, which lets a processor foresee the lengths of loops.
// A Boolean variable that clauses name with one value only has its values swapped, if need be, to make that 1.
class Network {
 public:
  // Where a stretch ends.
  struct Stretch {
    Variable variables;
    ConstraintId constraints;
  };

  // For a target of whole components. Nogoods that another implies are left out, which keeps P.
  // If `sums_out` is set, so are those that hang on one variable, which takes fringe_neg_log() off -ln P.
  Network(const Problem& problem, const Target& target, Runtime& runtime, bool sums_out = false);
  // For drawing from a whole simplified system with no empty nogood. No count rests on it, so ln_error() is infinite.
  Network(const Indexed& source, Runtime& runtime);

  [[nodiscard]] const Indexed& indexed() const { return indexed_; }
  [[nodiscard]] const System& system() const { return indexed_.system(); }
  [[nodiscard]] const Occurrences& occurrences() const { return indexed_.occurrences(); }
  [[nodiscard]] std::size_t size() const { return indexed_.size(); }
  [[nodiscard]] std::size_t variable_count() const { return first_planes_.size() - 1; }
  [[nodiscard]] std::span<const Stretch> stretches() const { return stretches_; }

  // For each variable, the one that it stands for; and whether that has the other value.
  [[nodiscard]] std::span<const Variable> origins() const { return origins_; }
  [[nodiscard]] bool is_swapped(Variable variable) const { return swapped_[origins_[variable]]; }

  // A plane holds one bit of a variable's value for every lane. A variable's planes start with its lowest bit.
  [[nodiscard]] std::size_t first_plane(Variable variable) const { return first_planes_[variable]; }
  [[nodiscard]] std::size_t plane_count() const { return first_planes_.back(); }
  [[nodiscard]] const Die& die(Variable variable) const { return dice_[system().variables.distribution_of(variable)]; }
  [[nodiscard]] const Dice& dice() const { return dice_; }

  // Whether all constraints are nogoods on variables of one plane, which is then numbered like its variable.
  [[nodiscard]] bool only_clauses() const { return system().only_nogoods() && plane_count() == variable_count(); }

  // p(c), or for an oracle its stated bound.
  [[nodiscard]] std::span<const ExtendedFloat> probabilities() const { return probabilities_; }
  // Bounds the error in the logarithm of the probability with which any assignment is drawn, and of a sum of
  // probabilities().
  [[nodiscard]] double ln_error() const { return ln_error_; }
  // Within ln_error().
  [[nodiscard]] double fringe_neg_log() const { return fringe_neg_log_; }
  // At least the target's -ln P if the network has a solution: that of the least likely assignment.
  [[nodiscard]] ExtendedFloat neg_log_if_satisfiable() const;

 private:
  // Returns the constraints that were copied, in their new order.
  std::vector<ConstraintId> lay_out(const Indexed& source, std::vector<bool> needed, const Fringe& fringe,
                                    Runtime& runtime);

  Indexed indexed_;
  std::vector<Variable> origins_;
  std::vector<bool> swapped_;  // By the source's variables.
  std::vector<Stretch> stretches_;
  std::vector<std::uint32_t> first_planes_{0};
  Dice dice_;
  std::vector<ExtendedFloat> probabilities_;
  double fringe_neg_log_ = 0;
  double ln_error_ = 0;
};

}  // namespace lllcount::bitslice
