// Bounds on the mean of independent non-negative draws, by betting against each value that it could have. They assume
// nothing about the variance, and hold however the draws are stopped. docs/internals/annealing.md has the argument.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace lllcount::bitslice {

// Draws, by their logarithm. Each is split between the two nearest points of a grid, which keeps its mean and can only
// lose a bet.
class Histogram {
 public:
  static constexpr double kSpacing = 1.0 / 16;

  // Minus infinity is a draw of 0.
  void add(double ln_draw, double count = 1);

  [[nodiscard]] double zeros() const { return zeros_; }
  // By the logarithm over the spacing.
  [[nodiscard]] const std::map<std::int64_t, double>& counts() const { return counts_; }

 private:
  double zeros_ = 0;
  std::map<std::int64_t, double> counts_;
};

class ConfidenceSequence {
 public:
  enum class Side : std::uint8_t {
    lower,  // Every draw's mean is at most the true one.
    upper   // Every draw's mean is at least the true one, and no draw is above 1.
  };

  // The bound ever fails with probability at most `delta`. It is best when it lies a share `gap` from the mean.
  ConfidenceSequence(Side side, double delta, double gap);

  // The sum over the draws of 1 / (relative variance) that is likely to bring the bound within `gap` of the mean.
  static double information_for(double gap, double delta);

  // `leverage` must be chosen before the draws are made. At best it is, for the lower side, the squared mean over the
  // variance, and for the upper side mean * (1 - mean) over the variance.
  void add(const Histogram& draws, double leverage);

  // The logarithm of the bound.
  [[nodiscard]] double ln_bound() const { return ln_bound_; }

 private:
  // One bet, who stakes `gap` times each round's leverage.
  struct Bet {
    double gap;
    double ln_target;  // A mean is refuted once the capital against it has grown by this much.
  };
  struct Round {
    double leverage;
    std::vector<std::pair<double, double>> points;  // Logarithms and counts.
  };

  [[nodiscard]] bool refutes(const Bet& bet, double ln_mean) const;

  Side side_;
  std::vector<Bet> bets_;
  std::vector<Round> rounds_;
  double ln_largest_;
  double ln_bound_;
};

}  // namespace lllcount::bitslice
