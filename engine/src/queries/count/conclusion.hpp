// From a tally to a report: the estimate, the status and the guarantee.
#pragma once

#include <functional>
#include <lllcount/result.hpp>

#include "lll/problem.hpp"
#include "schedule/tally.hpp"

namespace lllcount {

// Throws InvalidArgument for options that are out of range.
void validate(const Options& options);

// Runs `work`. A stop or a failed allocation ends it and becomes the tally's reason.
void run_guarded(Tally& tally, const std::function<void()>& work);

Figures figures_of(const Problem& problem, const Figures& sizes, Runtime& runtime);

// A negative log probability's bounds with the best single value between them.
struct Conclusion {
  NegLog bounds;
  NegLog certain;  // These hold even if a sampler has missed.
  ExtendedFloat estimate;

  [[nodiscard]] Estimate ln_probability() const;
  [[nodiscard]] Estimate failure() const;
  [[nodiscard]] Estimate ln_failure() const;
};

// Fills `report` and says what the tally comes to.
Conclusion conclude(const Tally& tally, const Options& options, Quantity quantity, Report& report);

// (logarithm + offset) / ln 10, where the offset is known to within `offset_error`.
Estimate to_log10(const Estimate& logarithm, double offset = 0, double offset_error = 0);

}  // namespace lllcount
