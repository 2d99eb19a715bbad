#include "exact/exact.hpp"

#include <algorithm>

#include "exact/forecast.hpp"
#include "exact/measures.hpp"
#include "exact/router.hpp"

namespace lllcount {
namespace {

// Roundoffs are added up, though errors multiply. Below 10^12 roundoffs that adds less than this factor.
constexpr double kCompounding = 1.001;

bool is_weightless(const exact::Domain& domain) { return domain.live == 0; }
bool looks_unweighted(const exact::Domain& domain) { return domain.chances.front() == domain.chances.back(); }

}  // namespace

// Below 1/2, -ln(1 - f) magnifies a relative error of f by less than 1.45. Above, a relative error of h is an absolute
// one of -ln(h), however large that is.
Hazard ExactChance::hazard() const {
  constexpr double kLogarithmRoundoffs = 8;
  const Wide value = fails <= 0.5 ? hazard_of(fails) : Wide(-happens.ln());
  const double magnification = fails <= 0.5 ? 1.5 : 1.04 / value.value();
  return Hazard{value, value}.widened(magnification * roundoffs + kLogarithmRoundoffs);
}

struct ExactCounter::State {
  State(const Runtime& runtime, Runtime* scheduler, std::size_t cache_bytes)
      : meter(runtime, scheduler),
        residuals(meter),
        chances(residuals, meter, cache_bytes),
        counts(residuals, meter, cache_bytes) {}

  // All zeros if some variable has no weight at all.
  template <class Measure>
  typename Measure::Outcome measure(exact::Router<Measure>& router, const System& system,
                                    std::span<const ConstraintId> violated, std::span<const ConstraintId> holding) {
    if (violated.empty() && holding.size() == 1 && system.kind(holding.front()) == Kind::atom) {
      exact::DomainReader domain_of(system.variables, meter);
      const std::span<const Literal> literals = system.scope(holding.front());
      if (std::ranges::any_of(literals, [&](Literal literal) { return is_weightless(domain_of(literal.variable)); })) {
        return {};
      }
      return router.atom_holds(literals, domain_of);
    }
    const exact::Range loaded = residuals.load(system, violated, holding);
    if (std::ranges::any_of(residuals.domains(), is_weightless)) return {};
    return Measure::over_all(router.run(loaded), residuals.domains(), meter);
  }

  template <class Measure>
  std::optional<typename Measure::Outcome> attempt(exact::Router<Measure>& router, const System& system,
                                                   std::span<const ConstraintId> violated,
                                                   std::span<const ConstraintId> holding, std::uint64_t budget) {
    std::optional<typename Measure::Outcome> outcome;
    meter.start(budget);
    try {
      outcome = measure(router, system, violated, holding);
    } catch (const exact::OutOfSteps&) {
      outcome.reset();
    } catch (const exact::OutOfRoom&) {
      outcome.reset();
    } catch (...) {
      router.forget();
      throw;
    }
    router.forget();
    return outcome;
  }

  exact::Meter meter;
  exact::Residuals residuals;
  exact::Router<exact::Chances> chances;
  exact::Router<exact::Counts> counts;
};

ExactCounter::ExactCounter(const Runtime& runtime, std::size_t cache_bytes)
    : state_(std::make_unique<State>(runtime, nullptr, cache_bytes)) {}

ExactCounter::ExactCounter(Runtime& runtime, std::size_t cache_bytes)
    : state_(std::make_unique<State>(runtime, &runtime, cache_bytes)) {}

ExactCounter::~ExactCounter() = default;

std::optional<ExactChance> ExactCounter::chance(const System& system, std::span<const ConstraintId> violated,
                                                std::span<const ConstraintId> holding, std::uint64_t budget) {
  const auto outcome = state_->attempt(state_->chances, system, violated, holding, budget);
  if (!outcome) return std::nullopt;
  return ExactChance{outcome->happens.value, outcome->fails.value,
                     kCompounding * std::max(outcome->happens.roundoffs, outcome->fails.roundoffs)};
}

std::optional<ExactCount> ExactCounter::count(const System& system, std::span<const ConstraintId> holding,
                                              std::uint64_t budget) {
  auto outcome = state_->attempt(state_->counts, system, {}, holding, budget);
  if (!outcome) return std::nullopt;
  return ExactCount{std::move(outcome->happens), std::move(outcome->all)};
}

ExactForecast ExactCounter::forecast(const System& system, std::span<const ConstraintId> holding,
                                     std::uint64_t budget) {
  exact::Residuals& residuals = state_->residuals;
  state_->meter.start(budget);
  try {
    const exact::Range loaded = residuals.load(system, {}, holding);
    if (std::ranges::any_of(residuals.domains(), is_weightless)) return {0, static_cast<double>(steps())};
    return exact::forecast(residuals, loaded, std::ranges::all_of(residuals.domains(), looks_unweighted),
                           state_->meter);
  } catch (const exact::OutOfSteps&) {
    return {};
  } catch (const exact::OutOfRoom&) {
    return {};
  }
}

std::uint64_t ExactCounter::steps() const { return state_->meter.steps(); }

}  // namespace lllcount
