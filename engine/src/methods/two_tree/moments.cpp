#include "methods/two_tree/moments.hpp"

#include <algorithm>
#include <boost/math/special_functions/lambert_w.hpp>
#include <cmath>
#include <numbers>

namespace lllcount {
namespace {

constexpr double kMomentMargin = 1 + 1e-9;  // For rounding.

// The least g with g = exp(y g). Where the probabilities next to any constraint add up to at most y, it bounds the sum,
// over the connected sets through a root, of the product of their other members' probabilities.
double connected_sets(double y) {
  if (!(y < 0.999 / std::numbers::e)) return INFINITY;
  return std::exp(-boost::math::lambert_w0(-y));
}

// The bounds for a call whose recursive calls have E[Y^2] <= second.
Moments one_level(double load, double probability, double lll_weight, double second) {
  const double marginal = lll_weight * probability;
  const double oracle_moment = marginal * marginal + second * probability / kOracleCalls;
  const double power = load / probability;
  const double reciprocals = std::exp(-2 * power * std::log1p(-marginal));
  const double spread = std::exp(-power * std::log1p(-oracle_moment / kRouletteProbability));
  const double squares = reciprocals * spread;

  // Two trees of opposite parity have a negative product. Two of like parity cover three constraints or more, and
  // make up at most half of the 3^(t-1) pairs that cover a given t.
  const double pairs = 3 * reciprocals * load;
  const double cross = reciprocals / 2 * std::max(connected_sets(pairs) - 1 - pairs, 0.0);
  const double larger_trees = squares * (connected_sets(squares * load) - 1) + cross + 1e-12;
  return {(squares + larger_trees) * kMomentMargin, reciprocals * kMomentMargin, spread * kMomentMargin,
          larger_trees * kMomentMargin};
}

}  // namespace

double Moments::variance(double crowding) const {
  // The root's own term is an indicator with some probability s, times the reciprocals, and is independent of the rest.
  const double survival = std::min(std::max(spread / 2, 1 - crowding), 1.0);
  return reciprocals * survival * (spread - survival) + larger_trees;
}

std::optional<Moments> bound_moments(double load, double max_probability, double max_lll_weight) {
  // Any upper bound on the probabilities serves, and this keeps load / probability finite.
  const double probability = std::max(max_probability, 1e-100);
  double second = 1;
  for (int step = 0; step < 200; ++step) {
    const Moments next = one_level(load, probability, max_lll_weight, second);
    if (next.second <= second) return next;  // The induction closes.
    if (!(next.second < 100)) break;
    second = next.second * (1 + 1e-4);
  }
  return std::nullopt;
}

}  // namespace lllcount
