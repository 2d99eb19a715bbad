// All the runs in one direction: what they prove about the mean of their weights, and what they suggest.
#pragma once

#include <span>

#include "bitslice/annealing/paths.hpp"
#include "bitslice/confidence_sequence.hpp"

namespace lllcount::annealing {

// What some batches of equal runs show. None of it is proved.
struct Summary {
  explicit Summary(std::span<const Batch> batches);

  double runs = 0;         // That count.
  double uncoalesced = 0;  // Among them.
  double arrived = 0;      // Likewise: those with a weight above 0.
  double variance = 0;     // Of ln W, with an allowance for the weights of 0; infinite if nearly all are.
  double ln_mean = 0;      // Of W.
  double error = 0;        // The standard error of that.
  ByStage means{};         // Of what each stage added to ln W,
  ByStage variances{};     // and its variance.
};

class Direction {
 public:
  Direction(double delta, double gap)
      : delta_(delta), evidence_(bitslice::ConfidenceSequence::Side::lower, delta, gap) {}

  // `variance` is what was expected of ln W before the runs were made.
  void add(std::span<const Batch> batches, const Summary& summary, double variance);

  [[nodiscard]] double delta() const { return delta_; }
  // At most the logarithm of the mean, but with probability delta.
  [[nodiscard]] double ln_bound() const { return evidence_.ln_bound(); }
  // The inverse square of the estimate's standard error; zero while there is none.
  [[nodiscard]] double information() const { return information_; }
  [[nodiscard]] double ln_estimate() const { return ln_estimate_; }
  // How far the bound lies from the estimate.
  [[nodiscard]] double gap() const;

 private:
  double delta_;
  bitslice::ConfidenceSequence evidence_;
  double information_ = 0;
  double ln_estimate_ = 0;
};

}  // namespace lllcount::annealing
