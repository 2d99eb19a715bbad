#include "methods/methods.hpp"

#include <cmath>

#include "prepared/tuning.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

using namespace tuning::exact;

class ExactMethod final : public CountingMethod {
 public:
  explicit ExactMethod(const MethodContext& context) : context_(context) {}

  [[nodiscard]] double cost(const Goal& /*goal*/) const override {
    if (context_.is_alone()) return failed_with_ > 0 ? kInfinity : 0;
    const double steps = forecast_ != nullptr ? forecast_->steps : kInfinity;
    return kForecastMargin * steps > failed_with_ ? steps : kInfinity;
  }

  Turn work(const Goal& goal, double steps) override {
    if (context_.is_alone()) return try_with(context_.runtime.has_time_limit() ? 1e18 : kNamed);
    if (cost(goal) <= steps) return try_with(kForecastMargin * cost(goal));
    if (steps < context_.runtime.tuning().least_exact_steps * context_.component.size()) return {};
    if (forecast_ == nullptr && steps >= kForecast.at(context_.size)) {
      forecast_ = &context_.component.forecast(kForecast.at(context_.size));
      if (forecast_->width) {
        log_decision(context_.runtime, "the treewidth is at most {}, and exact counting expects {}", *forecast_->width,
                     as_work(forecast_->steps));
      }
    }
    // Past the last resort, a part that is not narrow gets one size less than is offered.
    const double size = std::floor(std::log(steps / kLastResort) / std::log(kAttemptRatio));
    const bool is_wide = forecast_ != nullptr && !forecast_->width;
    return try_with(kLastResort * std::pow(kAttemptRatio, is_wide && size > 0 ? size - 1 : size));
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    return context_.component.has_oracle() ? explain::stated_bounds() : explain::exact_gave_up();
  }

 private:
  Turn try_with(double steps) {
    if (steps <= failed_with_) return {};
    failed_with_ = steps;
    return context_.component.count({steps, context_.is_alone() ? kNamedPerSize : 0});
  }

  const MethodContext& context_;
  const ExactForecast* forecast_ = nullptr;
  double failed_with_ = 0;
};

}  // namespace

std::unique_ptr<CountingMethod> make_exact_method(const MethodContext& context) {
  return std::make_unique<ExactMethod>(context);
}

}  // namespace lllcount
