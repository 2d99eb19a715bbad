#include "schedule/goal.hpp"

#include <algorithm>
#include <cmath>

namespace lllcount {

ExtendedFloat Goal::allowed_width(ExtendedFloat lower) const {
  // Ends a ratio (1 + e) / (1 - e) apart are both within e of their harmonic mean. The margin is for the last steps'
  // rounding.
  const double accuracy = epsilon * (1 - 1e-4);
  ExtendedFloat whole = 2 * std::atanh(accuracy);
  if (quantity == Quantity::failure) {
    // With F = 1 - e^-H, the upper end may be F + G, G = F * 2e / (1 - e), whose negative log probability is H - ln(1 -
    // G e^H).
    const ExtendedFloat neg_log = lower + others.lower;
    const ExtendedFloat odds = neg_log < kLinearBelow ? neg_log : std::expm1(neg_log.value());
    whole = neg_log_of(odds * (2 * accuracy / (1 - accuracy)));
  }
  return whole.is_infinite() ? whole : std::max(excess(whole, others.width()) * share, interim_width);
}

}  // namespace lllcount
