#include "methods/correlation_decay/method.hpp"

#include "methods/correlation_decay/certifier.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

class CertifierContender final : public CountingMethod {
 public:
  explicit CertifierContender(const MethodContext& context)
      : context_(context), has_oracle_(context.target.has_oracle(context.job.problem)) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (has_oracle_) return kInfinity;
    return certifier_ ? certifier_->cost(goal) : 0;
  }

  Turn work(const Goal& goal, double steps) override {
    if (has_oracle_) return {};
    try {
      if (!certifier_) {
        bounds_ = context_.known.certain();
        certifier_.emplace(context_.job.problem, context_.target, context_.job.memory(), bounds_, context_.effort,
                           context_.runtime);
      }
      const double spent = certifier_->run(goal, steps);
      context_.known.prove(bounds_);
      return {spent};
    } catch (...) {
      context_.known.prove(bounds_);
      throw;
    }
  }

  [[nodiscard]] std::string obstacle(const Figures& figures) const override {
    if (has_oracle_) return explain::cannot_expand();
    return context_.known.bounds().upper.is_infinite() ? explain::no_witness(figures)
                                                       : explain::slow_expansion(figures);
  }

 private:
  const MethodContext& context_;
  bool has_oracle_;
  NegLog bounds_ = NegLog::unknown();  // Its own, which its forecasts are measured against.
  std::optional<Certifier> certifier_;
};

}  // namespace

std::unique_ptr<CountingMethod> make_certifier(const MethodContext& context) {
  return std::make_unique<CertifierContender>(context);
}

}  // namespace lllcount
