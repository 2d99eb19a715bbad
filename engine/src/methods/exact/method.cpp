#include "methods/exact/method.hpp"

#include <cmath>

#include "prepared/exact_pass.hpp"
#include "prepared/tuning.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

using namespace tuning::exact;

Turn count_within(const Job& job, const Target& target, const ExactBudget& budget) {
  ExactOutcome outcome = job.exact.count(target, budget);
  return {outcome.steps * kStepLength, std::move(outcome.counted), outcome.neg_log};
}

class ExactContender final : public CountingMethod {
 public:
  explicit ExactContender(const MethodContext& context) : context_(context) {}

  [[nodiscard]] double cost(const Goal& /*goal*/) const override {
    if (context_.is_alone()) return failed_with_ > 0 ? kInfinity : 0;
    const double steps = forecast_ ? forecast_->steps * kStepLength : kInfinity;
    return kForecastMargin * steps > failed_with_ ? steps : kInfinity;
  }

  Turn work(const Goal& goal, double steps) override {
    if (context_.is_alone()) return try_with(context_.runtime.has_time_limit() ? 1e18 : kNamed);
    if (cost(goal) <= steps) return try_with(kForecastMargin * cost(goal));
    if (steps < kLeastPerConstraint * static_cast<double>(context_.size)) return {};
    if (!forecast_ && steps >= kForecast.at(context_.size)) {
      forecast_ = context_.job.exact.forecast(context_.target, kForecast.at(context_.size) / kStepLength);
    }
    // Past the last resort, a part that is not narrow gets one size less than is offered.
    const double size = std::floor(std::log(steps / kLastResort) / std::log(kAttemptRatio));
    const bool is_wide = forecast_ && !forecast_->width;
    return try_with(kLastResort * std::pow(kAttemptRatio, is_wide && size > 0 ? size - 1 : size));
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    return context_.target.has_callback(context_.job.problem) ? explain::stated_bounds() : explain::exact_gave_up();
  }

 private:
  Turn try_with(double steps) {
    if (steps <= failed_with_) return {};
    failed_with_ = steps;
    return count_within(context_.job, context_.target,
                        {steps / kStepLength, context_.is_alone() ? kNamedPerLiteral : 0});
  }

  const MethodContext& context_;
  std::optional<ExactForecast> forecast_;
  double failed_with_ = 0;
};

}  // namespace

std::unique_ptr<CountingMethod> make_exact_contender(const MethodContext& context) {
  return std::make_unique<ExactContender>(context);
}

Turn glance_exactly(const Job& job, const Target& target) {
  return count_within(job, target, {kGlancePool, kGlancePerLiteral, kGlanceLiterals});
}

}  // namespace lllcount
