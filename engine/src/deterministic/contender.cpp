#include "deterministic/contender.hpp"

#include "deterministic/certifier.hpp"
#include "portfolio/explain.hpp"

namespace lllcount {
namespace {

class CertifierContender final : public Contender {
 public:
  explicit CertifierContender(const Brief& brief)
      : brief_(brief), has_oracle_(brief.target.has_oracle(brief.job.problem)) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (has_oracle_) return kInfinity;
    return certifier_ ? certifier_->cost(goal) : 0;
  }

  Turn work(const Goal& goal, double steps) override {
    if (has_oracle_) return {};
    try {
      if (!certifier_) {
        bounds_ = brief_.known.certain();
        certifier_.emplace(brief_.job.problem, brief_.target, brief_.job.memory(), bounds_, brief_.effort,
                           brief_.runtime);
      }
      const double spent = certifier_->run(goal, steps);
      brief_.known.prove(bounds_);
      return {spent};
    } catch (...) {
      brief_.known.prove(bounds_);
      throw;
    }
  }

  [[nodiscard]] std::string obstacle(const Figures& figures) const override {
    if (has_oracle_) return explain::cannot_expand();
    return brief_.known.bounds().upper.is_infinite() ? explain::no_witness(figures) : explain::slow_expansion(figures);
  }

 private:
  const Brief& brief_;
  bool has_oracle_;
  Hazard bounds_ = Hazard::unknown();  // Its own, which its forecasts are measured against.
  std::optional<Certifier> certifier_;
};

}  // namespace

std::unique_ptr<Contender> make_certifier(const Brief& brief) { return std::make_unique<CertifierContender>(brief); }

}  // namespace lllcount
