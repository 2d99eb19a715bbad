// Loading constraints onto the stack of pieces.
#include "exact/residuals.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace lllcount::exact {
namespace {

constexpr std::size_t kMaxStackBytes = std::size_t{1} << 30U;  // This also keeps every index within 32 bits.
constexpr Variable kNoVariable = ~Variable{0};

constexpr std::uint64_t kTicksPerName = 6;

}  // namespace

const Domain& DomainReader::operator()(Variable variable) {
  const std::span<const double> chances = variables_.chances(variable);
  if (chances.data() != last_.chances.data()) {
    meter_.charge(chances.size());
    last_ = {chances, static_cast<std::uint32_t>(std::ranges::count_if(chances, [](double c) { return c > 0; }))};
  }
  last_.variable = variable;
  return last_;
}

Range Residuals::load(const System& system, std::span<const ConstraintId> violated,
                      std::span<const ConstraintId> holding) {
  meter_.charge(150 + 10 * (violated.size() + holding.size()));
  std::size_t literals = 0;
  for (const ConstraintId id : violated) literals += system.scope(id).size();
  for (const ConstraintId id : holding) literals += system.scope(id).size();
  meter_.set_size(literals);
  meter_.charge(kTicksPerName * literals);

  pop_to({});
  check_memory(literals * sizeof(Literal));
  domains_.clear();
  names_.assign(std::bit_ceil(std::min(2 * literals, system.variables.size()) + 1), {kNoVariable, 0});
  every_variable_has_a_slot_ = names_.size() > system.variables.size();
  literals_.reserve(literals);
  pieces_.reserve(violated.size() + holding.size());
  DomainReader domain_of(system.variables, meter_);
  for (const ConstraintId id : violated) push(system[id], true, domain_of);
  for (const ConstraintId id : holding) push(system[id], false, domain_of);
  values_.assign(domains_.size(), kUnset);
  return {0, pieces_.size()};
}

Range Residuals::copy(const Residuals& source, Range range) {
  meter_.charge(2000 + 4 * source.domains_.size());
  pop_to({});
  domains_ = source.domains_;
  values_.assign(domains_.size(), kUnset);
  for (const Piece& original : std::span(source.pieces_).subspan(range.first, range.size())) {
    meter_.charge(10 + original.size);
    Piece& piece = pieces_.emplace_back(original);
    piece.first_literal = static_cast<std::uint32_t>(literals_.size());
    piece.first_cell = static_cast<std::uint32_t>(cells_.size());
    std::copy_n(&source.literals_[original.first_literal], original.size, std::back_inserter(literals_));
    if (piece.kind == Kind::table) std::ranges::copy(source.cells(original), std::back_inserter(cells_));
  }
  return {0, pieces_.size()};
}

void Residuals::push(const Constraint& constraint, bool negated, DomainReader& domain_of) {
  meter_.charge(constraint.literals.size());
  if (constraint.kind == Kind::oracle) throw std::logic_error("an oracle cannot be counted exactly");
  Piece piece{constraint.kind,
              negated,
              false,
              static_cast<std::uint32_t>(literals_.size()),
              static_cast<std::uint32_t>(constraint.literals.size()),
              constraint.bound,
              static_cast<std::uint32_t>(cells_.size())};
  for (const Literal literal : constraint.literals) {
    literals_.push_back({local_name(literal.variable, domain_of), literal.value});
  }
  if (constraint.kind == Kind::table) {
    const std::vector<std::uint16_t>& rows = constraint.payload->rows;
    meter_.charge(rows.size());
    check_memory(rows.size() * sizeof(std::uint16_t));
    piece.bound = static_cast<std::uint32_t>(rows.size() / piece.size);
    cells_.insert(cells_.end(), rows.begin(), rows.end());
  }
  pieces_.push_back(piece);
}

Variable Residuals::local_name(Variable variable, DomainReader& domain_of) {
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

void Residuals::pop_to(const Mark& mark) {
  pieces_.resize(mark.pieces);
  literals_.resize(mark.literals);
  cells_.resize(mark.cells);
}

void Residuals::check_memory(std::size_t other_bytes) const {
  const std::size_t bytes =
      pieces_.size() * sizeof(Piece) + literals_.size() * sizeof(Literal) + cells_.size() * sizeof(std::uint16_t);
  if (bytes + other_bytes > kMaxStackBytes) throw OutOfRoom();
}

}  // namespace lllcount::exact
