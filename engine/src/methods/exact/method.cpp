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
    const double steps = forecast_ != nullptr ? forecast_->steps
                         : has_hub_           ? kHubPerSize * context_.component.size()
                                              : kInfinity;
    return kForecastMargin * steps > kLeastRetry * failed_with_ ? steps : kInfinity;
  }

  Turn work(const Goal& goal, double steps) override {
    if (context_.is_alone()) return try_with(context_.runtime.has_time_limit() ? 1e18 : kNamed);
    if (cost(goal) <= steps)
      return try_with(std::max(kForecastMargin * cost(goal), least_per_size() * context_.component.size()));
    if (std::isinf(least_per_size())) return {};
    // A large component is as soon counted as planned, if it is narrow.
    if (forecast_ == nullptr && steps >= kForecast.at(context_.size) &&
        steps >= least_per_size() * context_.component.size() && (failed_with_ > 0 || context_.size <= kPlannedFirst)) {
      forecast_ = &context_.component.forecast(kForecast.at(context_.size));
      if (forecast_->width) {
        log_decision(context_.runtime, "the treewidth is at most {}, and exact counting expects {}", *forecast_->width,
                     as_work(forecast_->steps));
      }
    }
    // Past the last resort, a part that is not narrow gets one size less than is offered.
    const double size = std::floor(std::log(steps / kLastResort) / std::log(kAttemptRatio));
    const bool is_wide = forecast_ != nullptr && !forecast_->width;
    const double attempt = kLastResort * std::pow(kAttemptRatio, is_wide && size > 0 ? size - 1 : size);
    return try_with(failed_with_ > 0 ? attempt : std::max(attempt, steps / 2));
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    return context_.component.has_oracle() ? explain::stated_bounds() : explain::exact_gave_up();
  }

 private:
  [[nodiscard]] double least_per_size() const { return context_.runtime.tuning().least_exact_steps; }

  Turn try_with(double steps) {
    if (steps <= kLeastRetry * failed_with_) return {};
    Turn turn =
        context_.component.count(context_.is_alone() ? ExactBudget{steps, kNamedPerSize}
                                                     : ExactBudget{.pool = steps, .least_per_size = least_per_size()});
    if (turn.steps > 0 || context_.is_alone() || steps >= least_per_size() * context_.component.size())
      failed_with_ = steps;
    return turn;
  }

  const MethodContext& context_;
  // One branch may then be all that it takes.
  bool has_hub_ = context_.component.prepared().figures().max_degree >
                  std::max<std::size_t>(context_.size / 8, kHubDegree);
  const ExactForecast* forecast_ = nullptr;
  double failed_with_ = 0;
};

}  // namespace

std::unique_ptr<CountingMethod> make_exact_method(const MethodContext& context) {
  return std::make_unique<ExactMethod>(context);
}

}  // namespace lllcount
