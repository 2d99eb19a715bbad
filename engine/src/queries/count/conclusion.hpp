// From a total to a report: the estimate, the status and the guarantee.
#pragma once

#include <lllcount/result.hpp>

#include "schedule/total_bounds.hpp"

namespace lllcount {

// A negative log probability's bounds with the best single value between them.
struct Conclusion {
  NegLog bounds;
  NegLog certain;  // These hold even if a sampler has missed.
  ExtendedFloat estimate;

  [[nodiscard]] Estimate ln_probability() const;
  [[nodiscard]] Estimate failure() const;
  [[nodiscard]] Estimate ln_failure() const;
};

// Fills `report`, but for what Prepared::describe() sets, and says what the total comes to.
Conclusion conclude(const TotalBounds& total, const Options& options, Quantity quantity, Report& report);

// (logarithm + offset) / ln 10, where the offset is known to within `offset_error`.
Estimate to_log10(const Estimate& logarithm, double offset = 0, double offset_error = 0);

}  // namespace lllcount
