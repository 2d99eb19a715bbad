#include "methods/methods.hpp"

#include "methods/correlation_decay/certifier.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

class CorrelationDecay final : public CountingMethod {
 public:
  CorrelationDecay(const MethodContext& context, std::function<ExpansionCache&()> cache)
      : context_(context), cache_(std::move(cache)), has_opaque_(context.target.has_opaque(context.problem)) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (has_opaque_) return kInfinity;
    return certifier_ ? certifier_->cost(goal) : 0;
  }

  Turn work(const Goal& goal, double steps) override {
    if (has_opaque_) return {};
    try {
      if (!certifier_) {
        bounds_ = context_.known.certain();
        certifier_.emplace(context_.problem, context_.target, cache_(), bounds_, context_.effort, context_.runtime);
      }
      const double spent = certifier_->run(goal, steps);
      // Only the bounds of a marginal can cross, where its condition has no solution.
      assert(bounds_.lower <= bounds_.upper || !context_.target.is_whole(context_.problem));
      context_.known.prove(bounds_);
      return {spent};
    } catch (...) {
      context_.known.prove(bounds_);
      throw;
    }
  }

  [[nodiscard]] std::string obstacle(const Figures& figures) const override {
    if (has_opaque_) return explain::cannot_expand();
    return context_.known.bounds().upper.is_infinite() ? explain::no_witness(figures)
                                                       : explain::slow_expansion(figures);
  }

 private:
  const MethodContext& context_;
  std::function<ExpansionCache&()> cache_;
  bool has_opaque_;
  NegLog bounds_ = NegLog::unknown();  // Its own, which its forecasts are measured against.
  std::optional<Certifier> certifier_;
};

}  // namespace

std::unique_ptr<CountingMethod> make_correlation_decay(const MethodContext& context,
                                                       std::function<ExpansionCache&()> cache) {
  return std::make_unique<CorrelationDecay>(context, std::move(cache));
}

}  // namespace lllcount
