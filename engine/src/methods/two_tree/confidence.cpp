#include "methods/two_tree/confidence.hpp"

#include <cmath>

namespace lllcount {
namespace {

// At least the logarithm of the probability that most of `groups` miss. Each term of the binomial tail is at most
// `odds` times the one before.
double ln_majority_misses(unsigned groups, double miss) {
  const unsigned majority = groups / 2 + 1;
  double ln_ways = 0;
  for (unsigned i = 1; i < majority; ++i) ln_ways += std::log(static_cast<double>(majority + i) / i);
  const double odds = miss / (1 - miss) * (majority - 1) / (majority + 1);
  return ln_ways + majority * std::log(miss) + (majority - 1) * std::log1p(-miss) - std::log1p(-odds) + 1e-9;
}

}  // namespace

Confidence cheapest_confidence(double delta) {
  Confidence best{1, delta};
  // No group may miss with probability 1/2 or more, which bounds the useful number of groups.
  for (unsigned groups = 3; 2 * groups < best.groups / best.group_delta; groups += 2 * (1 + groups / 32)) {
    double good = 0;
    double bad = 0.5;
    for (int step = 0; step < 24; ++step) {
      const double middle = (good + bad) / 2;
      (ln_majority_misses(groups, middle) <= std::log(delta) ? good : bad) = middle;
    }
    if (groups * best.group_delta < best.groups * good) best = {groups, good};
  }
  return best;
}

}  // namespace lllcount
