// Loading constraints onto the stack.
#include "exact/residual_formula.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace lllcount::exact {
namespace {

constexpr std::size_t kMaxStackBytes = std::size_t{1} << 30U;  // This also keeps every index within 32 bits.
constexpr Variable kNoVariable = ~Variable{0};

constexpr double kStepsPerName = 1.2;

}  // namespace

const Domain& DomainReader::operator()(Variable variable) {
  const std::span<const double> probabilities = variables_.probabilities(variable);
  if (probabilities.data() != last_.probabilities.data()) {
    meter_.charge(0.2, probabilities.size());
    last_ = {probabilities,
             static_cast<std::uint32_t>(std::ranges::count_if(probabilities, [](double c) { return c > 0; }))};
  }
  last_.variable = variable;
  return last_;
}

Range ResidualFormula::load(const System& system, std::span<const ConstraintId> violated,
                            std::span<const ConstraintId> holding) {
  meter_.charge(30, 2, violated.size() + holding.size());
  std::size_t literals = 0;
  for (const ConstraintId id : violated) literals += system.scope(id).size();
  for (const ConstraintId id : holding) literals += system.scope(id).size();
  meter_.set_size(literals);
  meter_.charge(kStepsPerName, literals);

  pop_to({});
  check_memory(literals * sizeof(Literal));
  domains_.clear();
  names_.assign(std::bit_ceil(std::min(2 * literals, system.variables.size()) + 1), {kNoVariable, 0});
  every_variable_has_a_slot_ = names_.size() > system.variables.size();
  literals_.reserve(literals);
  residuals_.reserve(violated.size() + holding.size());
  DomainReader domain_of(system.variables, meter_);
  for (const ConstraintId id : violated) push(system[id], true, domain_of);
  for (const ConstraintId id : holding) push(system[id], false, domain_of);
  values_.assign(domains_.size(), kUnset);
  return {0, residuals_.size()};
}

Range ResidualFormula::copy(const ResidualFormula& source, Range range) {
  meter_.charge(400, 0.8, source.domains_.size());
  pop_to({});
  domains_ = source.domains_;
  values_.assign(domains_.size(), kUnset);
  for (const ResidualConstraint& original : std::span(source.residuals_).subspan(range.first, range.size())) {
    meter_.charge(2, 0.2, original.size);
    ResidualConstraint& residual = residuals_.emplace_back(original);
    residual.first_literal = static_cast<std::uint32_t>(literals_.size());
    residual.first_cell = static_cast<std::uint32_t>(cells_.size());
    std::copy_n(&source.literals_[original.first_literal], original.size, std::back_inserter(literals_));
    if (residual.has_rows()) std::ranges::copy(source.cells(original), std::back_inserter(cells_));
  }
  return {0, residuals_.size()};
}

void ResidualFormula::push(const Constraint& constraint, bool negated, DomainReader& domain_of) {
  meter_.charge(0.2, constraint.literals.size());
  assert(!is_opaque(constraint.kind));
  ResidualConstraint residual{constraint.kind,
                              negated,
                              false,
                              static_cast<std::uint32_t>(literals_.size()),
                              static_cast<std::uint32_t>(constraint.literals.size()),
                              constraint.bound,
                              static_cast<std::uint32_t>(cells_.size())};
  for (const Literal literal : constraint.literals) {
    literals_.push_back({local_name(literal.variable, domain_of), literal.value});
  }
  if (summary_of(constraint.kind) == Summary::rows) {
    const std::vector<std::uint16_t>& rows = constraint.payload->rows;
    meter_.charge(0.2, rows.size());
    check_memory(rows.size() * sizeof(std::uint16_t));
    residual.bound = static_cast<std::uint32_t>(rows.size() / residual.size);
    cells_.insert(cells_.end(), rows.begin(), rows.end());
  }
  residuals_.push_back(residual);
}

Variable ResidualFormula::local_name(Variable variable, DomainReader& domain_of) {
  const std::size_t mask = names_.size() - 1;
  std::size_t slot = every_variable_has_a_slot_ ? variable : (variable * 0x9E3779B97F4A7C15U >> 32U) & mask;
  while (names_[slot].global != variable && names_[slot].global != kNoVariable) slot = (slot + 1) & mask;
  if (names_[slot].global == kNoVariable) {
    names_[slot] = {variable, static_cast<Variable>(domains_.size())};
    domains_.push_back(domain_of(variable));
    // One long constraint is paid for all at once.
    if (domains_.size() % 65536 == 0) meter_.check_stop();
  }
  return names_[slot].local;
}

void ResidualFormula::pop_to(const Mark& mark) {
  residuals_.resize(mark.residuals);
  literals_.resize(mark.literals);
  cells_.resize(mark.cells);
}

void ResidualFormula::check_memory(std::size_t other_bytes) const {
  const std::size_t bytes = residuals_.size() * sizeof(ResidualConstraint) + literals_.size() * sizeof(Literal) +
                            cells_.size() * sizeof(std::uint16_t);
  if (bytes + other_bytes > kMaxStackBytes) throw OutOfRoom();
}

}  // namespace lllcount::exact
