#include "exact/recording.hpp"

namespace lllcount::exact {

void Recording::Product::times_setting(const Domain& domain, Value value) {
  const bool has_one_other = domain.probabilities.size() == 2;
  const Recorded others = has_one_other ? weight(domain, 1 - value)
                                        : Recorded::leaf(probability_of_others(domain.probabilities, value),
                                                         domain.variable, value, Recorded::Relation::other);
  settings_.push_back({domain.variable, factors_.size()});
  times({weight(domain, value), others});
}

void Recording::Product::times_free(ResidualFormula& formula, std::optional<Range> whole,
                                    std::optional<Variable> decided, std::span<const Range> counted, Meter& meter) {
  CircuitBuilder& builder = meter.builder();
  if (!builder.is_smooth() || (is_zero_ && !builder.keeps_failure())) return;
  const auto for_each_variable = [&](Range range, const auto& visit) {
    for (const ResidualConstraint& residual : formula.residuals(range)) {
      meter.charge(1, 0.6, residual.size);
      for (const Literal literal : formula.literals(residual)) visit(formula.domains()[literal.variable]);
    }
  };
  named_.clear();
  if (decided) named_.insert(formula.domains()[*decided].variable);
  for (const Set& setting : settings_) named_.insert(setting.variable);
  for (const Range range : counted)
    for_each_variable(range, [&](const Domain& domain) { named_.insert(domain.variable); });

  Recorded all = Recorded::one();
  const auto leave_free = [&](const Domain& domain) {
    if (named_.insert(domain.variable).second) all = builder.product(all, builder.free(domain.variable));
  };
  whole ? for_each_variable(*whole, leave_free) : (void)std::ranges::for_each(formula.domains(), leave_free);
  times({all, {}, all});
}

// The product fails where the first of its factors does, and the later ones are then free.
Recording::Outcome Recording::Product::finish(Meter& meter) {
  CircuitBuilder& builder = meter.builder();
  meter.charge(3, factors_.size());
  const bool finds_failure = builder.keeps_failure() || settings_.size() == factors_.size();
  Outcome all{Recorded::one(), {}};
  for (const Set& setting : settings_) factors_[setting.factor].free = builder.free(setting.variable);
  for (std::size_t index = factors_.size(); finds_failure && index-- > 0;) {
    Outcome& factor = factors_[index];
    factor.fails = builder.product(factor.fails, all.free);
    all.free = builder.product(factor.free, all.free);
  }
  terms_.clear();
  for (const Outcome& factor : factors_) {
    if (finds_failure) terms_.emplace_back(all.happens, factor.fails);
    all.happens = builder.product(all.happens, factor.happens);
  }
  all.fails = builder.sum(terms_);
  return all;
}

Recording::Outcome Recording::empty_sum(std::span<const Variable> variables, std::span<const Domain> domains,
                                        Meter& meter) {
  CircuitBuilder& builder = meter.builder();
  Outcome sum;
  if (!builder.keeps_failure()) return sum;
  meter.charge(2, variables.size());
  for (const Variable variable : variables)
    sum.free = builder.product(sum.free, builder.free(domains[variable].variable));
  return sum;
}

void Column<Recording>::flush() {
  for (const std::uint32_t row : touched_) {
    Cell& cell = cells_[row];
    terms_.clear();
    if (!cell.number.value().is_zero()) terms_.emplace_back(cell.number);
    for (; cell.latest != kNoProduct; cell.latest = waiting_[cell.latest].previous) {
      terms_.push_back(waiting_[cell.latest].product);
    }
    cell.number = builder_->sum(terms_);
  }
  waiting_.clear();
  touched_.clear();
}

}  // namespace lllcount::exact
