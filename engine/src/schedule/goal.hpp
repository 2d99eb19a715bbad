// How narrow the bounds on a negative log probability must be.
#pragma once

#include <lllcount/options.hpp>

#include "base/neg_log.hpp"

namespace lllcount {

// The accuracy asked of the whole answer, as seen from one part of it.
struct Goal {
  Quantity quantity = Quantity::solutions;
  double epsilon = 0.1;
  NegLog others;                     // The other parts, whose width comes out of the same budget.
  double share = 1;                  // How much of what they leave this part may use.
  ExtendedFloat interim_width = {};  // If it is not zero, this width will do for now.

  [[nodiscard]] bool is_final() const { return interim_width.is_zero(); }
  [[nodiscard]] Goal final() const { return {quantity, epsilon, others, share}; }

  // The width that suffices, if this part's negative log probability is at least `lower`.
  [[nodiscard]] ExtendedFloat allowed_width(ExtendedFloat lower) const;
  [[nodiscard]] bool is_met(const NegLog& part) const {
    const ExtendedFloat allowed = allowed_width(part.lower);
    return allowed.is_infinite() || part.width() <= allowed;
  }
};

}  // namespace lllcount
