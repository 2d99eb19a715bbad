// The best answer so far. The pipeline keeps it valid at every moment, so that a stop can report it as it stands.
#pragma once

#include <functional>
#include <lllcount/result.hpp>
#include <optional>
#include <string>

#include "analysis/problem.hpp"
#include "randomized/sampler.hpp"

namespace lllcount {

// The hazard is the sum of three parts.
struct Tally {
  Hazard settled;   // Parts that are finished with.
  Sampled working;  // The part in hand.
  Hazard waiting;   // Parts not yet begun.

  Guarantee guarantee = Guarantee::certified;
  bool was_sampled = false;  // If so, an estimate in `working` makes the guarantee probabilistic.
  bool refused = false;      // The method asked for does not apply, or gave up.
  bool finished = false;     // The method asked for ran to its end.
  bool rests_on_stated_bounds = false;
  std::string reason;
  Figures figures;
  Effort effort;

  [[nodiscard]] Hazard total() const { return settled + working.bounds + waiting; }

  // Declares the whole hazard known.
  void settle_exactly(const Hazard& hazard) {
    settled = hazard;
    working = {{}, std::nullopt};
    waiting = {};
    guarantee = Guarantee::exact;
    finished = true;
  }
};

// Throws InvalidArgument for options that are out of range.
void validate(const Options& options);

// Runs `work`. A stop or a failed allocation ends it and becomes the tally's reason.
void run_guarded(Tally& tally, const std::function<void()>& work);

Figures figures_of(const Problem& problem, const Figures& sizes, Runtime& runtime);

// A hazard's bounds with the best single value between them.
struct Conclusion {
  Hazard bounds;
  Wide estimate;

  [[nodiscard]] Estimate ln_probability() const;
  [[nodiscard]] Estimate failure() const;
  [[nodiscard]] Estimate ln_failure() const;
};

// Fills `report` and says what the tally comes to.
Conclusion conclude(const Tally& tally, const Options& options, Quantity quantity, Report& report);

// (logarithm + offset) / ln 10, where the offset is known to within `offset_error`.
Estimate to_log10(const Estimate& logarithm, double offset = 0, double offset_error = 0);

}  // namespace lllcount
