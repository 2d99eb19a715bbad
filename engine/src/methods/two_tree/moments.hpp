// Bounds on the moments of the estimator Y of a ratio r(c | E) / p(c), from the instance's own constants.
// docs/internals/two-tree.md derives them.
#pragma once

#include <optional>

namespace lllcount {

// The roulette goes on with this probability, and its oracle averages this many estimates.
inline constexpr double kRouletteProbability = 1.0 / 21;
inline constexpr unsigned kOracleCalls = 100;

struct Moments {
  double second;        // At least E[Y^2].
  double reciprocals;   // At least the squared mean of the product of the root's reciprocals.
  double spread;        // At least that product's second moment over its squared mean.
  double larger_trees;  // At least the second moment of what the trees of size two and more add.

  // At least Var Y, if the root's neighbours all hold with probability at least 1 - crowding once it is violated.
  [[nodiscard]] double variance(double crowding) const;
};

// Nothing if the load is too high for the argument. `max_lll_weight` is at least every ratio.
std::optional<Moments> bound_moments(double load, double max_probability, double max_lll_weight);

}  // namespace lllcount
