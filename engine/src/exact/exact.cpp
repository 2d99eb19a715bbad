#include "exact/exact.hpp"

#include <algorithm>

#include "exact/forecast.hpp"
#include "exact/semirings.hpp"
#include "exact/solver.hpp"

namespace lllcount {
namespace {

// Roundoffs are added up, though errors multiply. Below 10^12 roundoffs that adds less than this factor.
constexpr double kCompounding = 1.001;

bool is_weightless(const exact::Domain& domain) { return domain.live == 0; }
bool looks_unweighted(const exact::Domain& domain) {
  return domain.probabilities.front() == domain.probabilities.back();
}

}  // namespace

// Below 1/2, -ln(1 - f) magnifies a relative error of f by less than 1.45. Above, a relative error of h is an absolute
// one of -ln(h), however large that is.
NegLog ExactProbability::neg_log() const {
  constexpr double kLogarithmRoundoffs = 8;
  const ExtendedFloat value = fails <= 0.5 ? neg_log_of(fails) : ExtendedFloat(-happens.ln());
  const double magnification = fails <= 0.5 ? 1.5 : 1.04 / value.value();
  return NegLog{value, value}.widened(magnification * roundoffs + kLogarithmRoundoffs);
}

struct ExactCounter::State {
  State(const Runtime& runtime, Runtime* scheduler, std::size_t cache_bytes)
      : meter(runtime, scheduler),
        formula(meter),
        probabilities(formula, meter, cache_bytes),
        counts(formula, meter, cache_bytes) {}

  // All zeros if some variable has no weight at all.
  template <class Semiring>
  typename Semiring::Outcome measure(exact::Solver<Semiring>& solver, const System& system,
                                     std::span<const ConstraintId> violated, std::span<const ConstraintId> holding) {
    if (violated.empty() && holding.size() == 1 && system.kind(holding.front()) == Kind::nogood) {
      exact::DomainReader domain_of(system.variables, meter);
      const std::span<const Literal> literals = system.scope(holding.front());
      if (std::ranges::any_of(literals, [&](Literal literal) { return is_weightless(domain_of(literal.variable)); })) {
        return {};
      }
      return solver.nogood_holds(literals, domain_of);
    }
    const exact::Range loaded = formula.load(system, violated, holding);
    if (std::ranges::any_of(formula.domains(), is_weightless)) return {};
    return Semiring::over_all(solver.run(loaded), formula.domains(), meter);
  }

  template <class Semiring>
  std::optional<typename Semiring::Outcome> attempt(exact::Solver<Semiring>& solver, const System& system,
                                                    std::span<const ConstraintId> violated,
                                                    std::span<const ConstraintId> holding, double budget) {
    std::optional<typename Semiring::Outcome> outcome;
    meter.start(budget);
    try {
      outcome = measure(solver, system, violated, holding);
    } catch (const exact::OutOfSteps&) {
      outcome.reset();
    } catch (const exact::OutOfRoom&) {
      outcome.reset();
    } catch (...) {
      solver.forget();
      throw;
    }
    solver.forget();
    return outcome;
  }

  exact::Meter meter;
  exact::ResidualFormula formula;
  exact::Solver<exact::Probabilities> probabilities;
  exact::Solver<exact::Counts> counts;
};

ExactCounter::ExactCounter(const Runtime& runtime, std::size_t cache_bytes)
    : state_(std::make_unique<State>(runtime, nullptr, cache_bytes)) {}

ExactCounter::ExactCounter(Runtime& runtime, std::size_t cache_bytes)
    : state_(std::make_unique<State>(runtime, &runtime, cache_bytes)) {}

ExactCounter::~ExactCounter() = default;

std::optional<ExactProbability> ExactCounter::probability(const System& system, std::span<const ConstraintId> violated,
                                                          std::span<const ConstraintId> holding, double budget) {
  const auto outcome = state_->attempt(state_->probabilities, system, violated, holding, budget);
  if (!outcome) return std::nullopt;
  return ExactProbability{outcome->happens.value, outcome->fails.value,
                          kCompounding * std::max(outcome->happens.roundoffs, outcome->fails.roundoffs)};
}

std::optional<ExactCount> ExactCounter::count(const System& system, std::span<const ConstraintId> holding,
                                              double budget) {
  auto outcome = state_->attempt(state_->counts, system, {}, holding, budget);
  if (!outcome) return std::nullopt;
  return ExactCount{std::move(outcome->happens), std::move(outcome->all)};
}

ExactForecast ExactCounter::forecast(const System& system, std::span<const ConstraintId> holding, double budget) {
  exact::ResidualFormula& formula = state_->formula;
  state_->meter.start(budget);
  try {
    const exact::Range loaded = formula.load(system, {}, holding);
    if (std::ranges::any_of(formula.domains(), is_weightless)) return {0, steps()};
    return exact::forecast(formula, loaded, std::ranges::all_of(formula.domains(), looks_unweighted), state_->meter);
  } catch (const exact::OutOfSteps&) {
    return {};
  } catch (const exact::OutOfRoom&) {
    return {};
  }
}

double ExactCounter::steps() const { return state_->meter.steps(); }

}  // namespace lllcount
