// What giving variables values does to each kind of piece, and which values that forces in turn.
#include <algorithm>

#include "exact/residuals.hpp"
#include "model/kinds/rules.hpp"

namespace lllcount::exact {

bool Residuals::settle(Range& range) { return propagate(range, true); }

bool Residuals::branch(Range& range, Setting decision) {
  const Range source = range;
  range = {pieces_.size(), pieces_.size() + source.size()};
  pieces_.resize(range.last);
  std::ranges::transform(pieces(source), pieces(range).begin(), [](Piece piece) {
    piece.shortened = false;
    return piece;
  });
  values_[decision.variable] = decision.value;
  const bool possible = propagate(range, false);
  values_[decision.variable] = kUnset;
  return possible;
}

bool Residuals::propagate(Range& range, bool check_all) {
  forced_.clear();
  bool possible = pass(range, check_all);
  for (std::size_t applied = 0; possible && applied < forced_.size();) {
    applied = forced_.size();
    // Alternating the direction follows a chain of implications in one pass, whichever way it runs.
    std::ranges::reverse(pieces(range));
    possible = pass(range, false);
  }
  for (const Setting setting : forced_) values_[setting.variable] = kUnset;
  pieces_.resize(range.last);
  return possible;
}

bool Residuals::pass(Range& range, bool check_all) {
  check_memory(0);
  std::size_t kept = range.first;
  for (Piece piece : pieces(range)) {
    meter_.charge(8 + piece.size);
    if (check_all || has_set_variable(piece)) {
      meter_.charge(10 + 2 * std::uint64_t{piece.size});
      const Fate fate = restrict(piece);
      if (fate == (piece.negated ? Fate::holds : Fate::violated)) return false;
      if (fate != Fate::open) continue;
      force_from(piece);
      if (piece.kind == Kind::atom && piece.negated) continue;
    }
    pieces_[kept++] = piece;
  }
  range.last = kept;
  return true;
}

bool Residuals::has_set_variable(const Piece& piece) {
  return std::ranges::any_of(literals(piece), [&](Literal literal) { return values_[literal.variable] != kUnset; });
}

Residuals::Fate Residuals::restrict(Piece& piece) {
  switch (piece.kind) {
    case Kind::at_most:
    case Kind::sum:
      return restrict_threshold(piece);
    case Kind::not_all_equal:
      return restrict_equality(piece);
    case Kind::table:
      return restrict_table(piece);
    case Kind::atom:
    case Kind::oracle:  // Never loaded.
      break;
  }
  return restrict_atom(piece);
}

Residuals::Fate Residuals::restrict_atom(Piece& piece) {
  bool touched = false;
  for (const Literal literal : literals(piece)) {
    const Value value = values_[literal.variable];
    if (value == kUnset) continue;
    if (value != literal.value) return Fate::holds;
    touched = true;
  }
  if (touched) drop_set_literals(piece);
  return piece.size == 0 ? Fate::violated : Fate::open;
}

Residuals::Fate Residuals::restrict_threshold(Piece& piece) {
  std::uint64_t scored = 0;
  std::uint64_t reach = 0;
  for (const Literal literal : literals(piece)) {
    const Value value = values_[literal.variable];
    if (value == kUnset) {
      reach += kinds::Threshold::top_score(literal, domain_size(literal.variable));
    } else {
      scored += kinds::Threshold::score(literal, value);
    }
  }
  if (scored > piece.bound) return Fate::violated;
  piece.bound -= static_cast<std::uint32_t>(scored);
  if (reach <= piece.bound) return Fate::holds;
  if (has_set_variable(piece)) drop_set_literals(piece);
  if (piece.kind == Kind::at_most && piece.bound + 1 == piece.size) piece.kind = Kind::atom;
  return Fate::open;
}

// Once one variable has a value, what is left is the atom that the others have it too.
Residuals::Fate Residuals::restrict_equality(Piece& piece) {
  const std::span<const Literal> scope = literals(piece);
  const auto set = std::ranges::find_if(scope, [&](Literal literal) { return values_[literal.variable] != kUnset; });
  if (set == scope.end()) return piece.size == 1 ? Fate::violated : Fate::open;
  const Value common = values_[set->variable];
  for (const Literal literal : scope) {
    const Value value = values_[literal.variable];
    if (value == kUnset ? common >= domain_size(literal.variable) : value != common) return Fate::holds;
  }
  drop_set_literals(piece);
  piece.kind = Kind::atom;
  for (Literal& literal : literals(piece)) literal.value = static_cast<Lean>(common);
  return piece.size == 0 ? Fate::violated : Fate::open;
}

// Keeps the rows that agree with the values, less those values' columns. They stay sorted and distinct.
Residuals::Fate Residuals::restrict_table(Piece& piece) {
  if (has_set_variable(piece)) {
    meter_.charge(3 * cells(piece).size());
    const std::span<const Literal> scope = literals(piece);
    const auto first_cell = static_cast<std::uint32_t>(cells_.size());
    std::uint32_t rows = 0;
    for (std::size_t row = 0; row < piece.bound; ++row) {
      const std::size_t row_start = cells_.size();
      bool agrees = true;
      for (std::size_t column = 0; agrees && column < scope.size(); ++column) {
        const std::uint16_t cell = cells_[piece.first_cell + row * scope.size() + column];
        const Value value = values_[scope[column].variable];
        if (value == kUnset) cells_.push_back(cell);
        agrees = value == kUnset || value == cell;
      }
      rows += static_cast<std::uint32_t>(agrees);
      if (!agrees) cells_.resize(row_start);
    }
    piece.first_cell = first_cell;
    piece.bound = rows;
    drop_set_literals(piece);
  }
  if (piece.bound == 0) return Fate::holds;
  return piece.size == 0 ? Fate::violated : Fate::open;
}

void Residuals::drop_set_literals(Piece& piece) {
  const std::size_t first = literals_.size();
  for (std::size_t i = piece.first_literal; i < piece.first_literal + piece.size; ++i) {
    const Literal literal = literals_[i];
    if (values_[literal.variable] == kUnset) literals_.push_back(literal);
  }
  piece.first_literal = static_cast<std::uint32_t>(first);
  piece.size = static_cast<std::uint32_t>(literals_.size() - first);
  piece.shortened = true;
}

void Residuals::force_from(const Piece& piece) {
  const bool all_must_match = piece.negated && piece.kind == Kind::atom;
  const bool none_may_match =
      !piece.negated && (piece.kind == Kind::atom ? piece.size == 1 : piece.kind == Kind::at_most && piece.bound == 0);
  if (!all_must_match && !none_may_match) return;
  for (const Literal literal : literals(piece)) {
    if (none_may_match && domain_size(literal.variable) != 2) continue;
    const Value value = all_must_match ? literal.value : 1U - literal.value;
    values_[literal.variable] = value;
    forced_.push_back({literal.variable, value});
  }
}

}  // namespace lllcount::exact
