// What giving variables values does to each kind of constraint, and which values that forces in turn.
#include <algorithm>

#include "exact/residual_formula.hpp"
#include "model/kinds/rules.hpp"

namespace lllcount::exact {

bool ResidualFormula::propagate_all(Range& range) { return propagate(range, true); }

bool ResidualFormula::branch(Range& range, Setting decision) {
  const Range source = range;
  range = {residuals_.size(), residuals_.size() + source.size()};
  residuals_.resize(range.last);
  std::ranges::transform(residuals(source), residuals(range).begin(), [](ResidualConstraint residual) {
    residual.shortened = false;
    return residual;
  });
  values_[decision.variable] = decision.value;
  const bool possible = propagate(range, false);
  values_[decision.variable] = kUnset;
  return possible;
}

bool ResidualFormula::propagate(Range& range, bool check_all) {
  forced_.clear();
  bool possible = pass(range, check_all);
  for (std::size_t applied = 0; possible && applied < forced_.size();) {
    applied = forced_.size();
    // Alternating the direction follows a chain of implications in one pass, whichever way it runs.
    std::ranges::reverse(residuals(range));
    possible = pass(range, false);
  }
  for (const Setting setting : forced_) values_[setting.variable] = kUnset;
  residuals_.resize(range.last);
  return possible;
}

bool ResidualFormula::pass(Range& range, bool check_all) {
  check_memory(0);
  std::size_t kept = range.first;
  for (ResidualConstraint residual : residuals(range)) {
    meter_.charge(1.6, 0.2, residual.size);
    if (check_all || has_set_variable(residual)) {
      meter_.charge(2, 0.4, residual.size);
      const Fate fate = restrict(residual);
      if (fate == (residual.negated ? Fate::holds : Fate::violated)) return false;
      if (fate != Fate::open) continue;
      force_from(residual);
      if (residual.kind == Kind::nogood && residual.negated) continue;
    }
    residuals_[kept++] = residual;
  }
  range.last = kept;
  return true;
}

bool ResidualFormula::has_set_variable(const ResidualConstraint& residual) {
  return std::ranges::any_of(literals(residual), [&](Literal literal) { return values_[literal.variable] != kUnset; });
}

ResidualFormula::Fate ResidualFormula::restrict(ResidualConstraint& residual) {
  switch (residual.kind) {
    case Kind::at_most:
    case Kind::sum:
      return restrict_threshold(residual);
    case Kind::not_all_equal:
      return restrict_equality(residual);
    case Kind::table:
      return restrict_table(residual);
    case Kind::nogood:
    case Kind::oracle:  // Neither is ever loaded.
    case Kind::circuit:
      break;
  }
  return restrict_nogood(residual);
}

ResidualFormula::Fate ResidualFormula::restrict_nogood(ResidualConstraint& residual) {
  bool touched = false;
  for (const Literal literal : literals(residual)) {
    const Value value = values_[literal.variable];
    if (value == kUnset) continue;
    if (value != literal.value) return Fate::holds;
    touched = true;
  }
  if (touched) drop_set_literals(residual);
  return residual.size == 0 ? Fate::violated : Fate::open;
}

ResidualFormula::Fate ResidualFormula::restrict_threshold(ResidualConstraint& residual) {
  std::uint64_t scored = 0;
  std::uint64_t reach = 0;
  for (const Literal literal : literals(residual)) {
    const Value value = values_[literal.variable];
    if (value == kUnset) {
      reach += kinds::Threshold::top_score(literal, domain_size(literal.variable));
    } else {
      scored += kinds::Threshold::score(literal, value);
    }
  }
  if (scored > residual.bound) return Fate::violated;
  residual.bound -= static_cast<std::uint32_t>(scored);
  if (reach <= residual.bound) return Fate::holds;
  if (has_set_variable(residual)) drop_set_literals(residual);
  if (residual.kind == Kind::at_most && residual.bound + 1 == residual.size) residual.kind = Kind::nogood;
  return Fate::open;
}

// Once one variable has a value, what is left is the nogood that the others have it too.
ResidualFormula::Fate ResidualFormula::restrict_equality(ResidualConstraint& residual) {
  const std::span<const Literal> scope = literals(residual);
  const auto set = std::ranges::find_if(scope, [&](Literal literal) { return values_[literal.variable] != kUnset; });
  if (set == scope.end()) return residual.size == 1 ? Fate::violated : Fate::open;
  const Value common = values_[set->variable];
  for (const Literal literal : scope) {
    const Value value = values_[literal.variable];
    if (value == kUnset ? common >= domain_size(literal.variable) : value != common) return Fate::holds;
  }
  drop_set_literals(residual);
  residual.kind = Kind::nogood;
  for (Literal& literal : literals(residual)) literal.value = static_cast<Polarity>(common);
  return residual.size == 0 ? Fate::violated : Fate::open;
}

// Keeps the rows that agree with the values, less those values' columns. They stay sorted and distinct.
ResidualFormula::Fate ResidualFormula::restrict_table(ResidualConstraint& residual) {
  if (has_set_variable(residual)) {
    meter_.charge(0.6, cells(residual).size());
    const std::span<const Literal> scope = literals(residual);
    const auto first_cell = static_cast<std::uint32_t>(cells_.size());
    std::uint32_t rows = 0;
    for (std::size_t row = 0; row < residual.bound; ++row) {
      const std::size_t row_start = cells_.size();
      bool agrees = true;
      for (std::size_t column = 0; agrees && column < scope.size(); ++column) {
        const std::uint16_t cell = cells_[residual.first_cell + row * scope.size() + column];
        const Value value = values_[scope[column].variable];
        if (value == kUnset) cells_.push_back(cell);
        agrees = value == kUnset || value == cell;
      }
      rows += static_cast<std::uint32_t>(agrees);
      if (!agrees) cells_.resize(row_start);
    }
    residual.first_cell = first_cell;
    residual.bound = rows;
    drop_set_literals(residual);
  }
  if (residual.bound == 0) return Fate::holds;
  return residual.size == 0 ? Fate::violated : Fate::open;
}

void ResidualFormula::drop_set_literals(ResidualConstraint& residual) {
  const std::size_t first = literals_.size();
  for (std::size_t i = residual.first_literal; i < residual.first_literal + residual.size; ++i) {
    const Literal literal = literals_[i];
    if (values_[literal.variable] == kUnset) literals_.push_back(literal);
  }
  residual.first_literal = static_cast<std::uint32_t>(first);
  residual.size = static_cast<std::uint32_t>(literals_.size() - first);
  residual.shortened = true;
}

void ResidualFormula::force_from(const ResidualConstraint& residual) {
  const bool all_must_match = residual.negated && residual.kind == Kind::nogood;
  const bool none_may_match =
      !residual.negated &&
      (residual.kind == Kind::nogood ? residual.size == 1 : residual.kind == Kind::at_most && residual.bound == 0);
  if (!all_must_match && !none_may_match) return;
  for (const Literal literal : literals(residual)) {
    if (none_may_match && domain_size(literal.variable) != 2) continue;
    const Value value = all_must_match ? literal.value : 1U - literal.value;
    values_[literal.variable] = value;
    forced_.push_back({literal.variable, value});
  }
}

}  // namespace lllcount::exact
