#include "portfolio/exact_contender.hpp"

#include <cmath>

#include "portfolio/exact_pass.hpp"
#include "portfolio/explain.hpp"
#include "support/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::exact;

Turn count_within(const Job& job, const Target& target, const ExactBudget& budget) {
  ExactOutcome outcome = job.exact.count(target, budget);
  return {outcome.steps * kStepLength, std::move(outcome.counted), outcome.hazard};
}

class ExactContender final : public Contender {
 public:
  explicit ExactContender(const Brief& brief) : brief_(brief) {}

  [[nodiscard]] double cost(const Goal& /*goal*/) const override {
    if (brief_.is_alone()) return failed_with_ > 0 ? kInfinity : 0;
    const double steps = forecast_ ? forecast_->steps * kStepLength : kInfinity;
    return kForecastMargin * steps > failed_with_ ? steps : kInfinity;
  }

  Turn work(const Goal& goal, double steps) override {
    if (brief_.is_alone()) return try_with(brief_.runtime.has_time_limit() ? 1e18 : kNamed);
    if (cost(goal) <= steps) return try_with(kForecastMargin * cost(goal));
    if (steps < kLeastPerConstraint * static_cast<double>(brief_.size)) return {};
    if (!forecast_ && steps >= kForecast.at(brief_.size)) {
      forecast_ = brief_.job.exact.forecast(brief_.target, kForecast.at(brief_.size) / kStepLength);
    }
    // Past the last resort, a part that is not narrow gets one size less than is offered.
    const double size = std::floor(std::log(steps / kLastResort) / std::log(kAttemptRatio));
    const bool is_wide = forecast_ && !forecast_->width;
    return try_with(kLastResort * std::pow(kAttemptRatio, is_wide && size > 0 ? size - 1 : size));
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    return brief_.target.has_callback(brief_.job.problem) ? explain::stated_bounds() : explain::exact_gave_up();
  }

 private:
  Turn try_with(double steps) {
    if (steps <= failed_with_) return {};
    failed_with_ = steps;
    return count_within(brief_.job, brief_.target, {steps / kStepLength, brief_.is_alone() ? kNamedPerLiteral : 0});
  }

  const Brief& brief_;
  std::optional<ExactForecast> forecast_;
  double failed_with_ = 0;
};

}  // namespace

std::unique_ptr<Contender> make_exact_contender(const Brief& brief) { return std::make_unique<ExactContender>(brief); }

Turn glance_exactly(const Job& job, const Target& target) {
  return count_within(job, target, {kGlancePool, kGlancePerLiteral, kGlanceLiterals});
}

}  // namespace lllcount
