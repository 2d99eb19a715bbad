#include "exact/sweep_plan.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <ranges>

#include "model/kinds/rules.hpp"

namespace lllcount::exact {
namespace {

// What next_field() gives for a piece that is decided.
constexpr SweepState kHolds = 0;
constexpr SweepState kViolated = ~SweepState{0};

// With so few pieces, any start is as good as the best.
constexpr std::size_t kFewPieces = 5;

// An open field holds: for an atom, 1; for a threshold, 1 plus the score that it can still take; for not-all-equal, 1
// and later 2 plus the common value; for a table, 1 plus the first row that agrees with the values so far.
SweepState first_field(const Piece& piece) {
  return piece.kind == Kind::at_most || piece.kind == Kind::sum ? SweepState{piece.bound} + 1 : 1;
}

SweepState largest_field(const Piece& piece, std::size_t first_domain_size) {
  if (piece.kind == Kind::not_all_equal) return first_domain_size + 1;
  return piece.kind == Kind::table ? piece.bound : first_field(piece);
}

}  // namespace

void SweepPlan::reset(std::size_t variables) { variables_.resize(variables); }

bool SweepPlan::make(Residuals& residuals, Range component, const Survey& survey, Meter& meter) {
  const std::span<const Piece> pieces = residuals.pieces(component);
  index(residuals, pieces, survey);
  const std::uint64_t ticks_per_pass = 20 * pieces.size() + 7 * places_.size() + 10 * survey.variables().size();
  meter.charge(100 + 2 * ticks_per_pass);
  order_from(0, residuals, pieces, survey);
  if (pieces.size() > kFewPieces) {
    meter.charge(ticks_per_pass);
    order_from(queue_.back(), residuals, pieces, survey);  // From the far end, so that a chain has one front, not two.
  }

  used_bits_ = 0;
  steps_.clear();
  atom_reads_.clear();
  other_reads_.clear();
  cells_.clear();
  return std::ranges::all_of(order_, [&](Variable variable) { return add_step(variable, residuals, pieces, meter); });
}

// Lists where each variable occurs, and sets the private literals of atoms apart.
void SweepPlan::index(Residuals& residuals, std::span<const Piece> pieces, const Survey& survey) {
  std::uint32_t next = 0;
  for (const Variable variable : survey.variables()) {
    variables_[variable].first_place = variables_[variable].last_place = next;
    next += survey.occurrences(variable);
  }
  places_.resize(next);
  pieces_.assign(pieces.size(), {});
  private_literals_.clear();
  for (std::uint32_t index = 0; index < pieces.size(); ++index) {
    PieceState& state = pieces_[index];
    state.first_private = static_cast<std::uint32_t>(private_literals_.size());
    for (const Literal literal : residuals.literals(pieces[index])) {
      if (pieces[index].kind == Kind::atom && survey.occurrences(literal.variable) == 1) {
        private_literals_.push_back(literal);
        ++state.privates;
      } else {
        places_[variables_[literal.variable].last_place++] = {index, literal.value};
        ++state.unread;
      }
    }
  }
}

// Breadth first: finishes the pieces in the order in which they were started, and within one piece reads first the
// variables that start the fewest others.
void SweepPlan::order_from(std::uint32_t start, Residuals& residuals, std::span<const Piece> pieces,
                           const Survey& survey) {
  for (const Variable variable : survey.variables()) {
    variables_[variable].unreached = survey.occurrences(variable);
    variables_[variable].rank = 0;
  }
  for (PieceState& state : pieces_) state.reached = false;
  queue_.clear();
  order_.clear();
  const auto reach = [&](std::uint32_t piece) {
    if (std::exchange(pieces_[piece].reached, true)) return;
    queue_.push_back(piece);
    for (const Literal literal : residuals.literals(pieces[piece])) --variables_[literal.variable].unreached;
  };
  reach(start);
  for (std::size_t head = 0; head < queue_.size(); ++head) {  // NOLINT(modernize-loop-convert): the queue grows
    const std::size_t first = order_.size();
    for (const Literal literal : residuals.literals(pieces[queue_[head]])) {
      const Variable variable = literal.variable;
      if (variables_[variable].rank == 0 && !places(variable).empty()) order_.push_back(variable);
    }
    std::ranges::sort(std::span(order_).subspan(first), {}, [&](Variable variable) {
      return std::uint64_t{variables_[variable].unreached} << 32U | variable;
    });
    for (std::size_t i = first; i < order_.size(); ++i) {
      variables_[order_[i]].rank = static_cast<std::uint32_t>(i + 1);
      for (const Place place : places(order_[i])) reach(place.piece);
    }
  }
}

bool SweepPlan::add_step(Variable variable, Residuals& residuals, std::span<const Piece> pieces, Meter& meter) {
  Step step{
      .variable = variable, .private_literals = {}, .atoms = {atom_reads_.size()}, .others = {other_reads_.size()}};
  for (const Place place : places(variable)) {
    const Piece& piece = pieces[place.piece];
    PieceState& state = pieces_[place.piece];
    if (state.field == 0 && !open(piece, state, step, residuals, meter)) return false;
    --state.unread;
    if (piece.kind == Kind::atom) {
      atom_reads_.push_back({state.field, place.lean});
      if (state.unread == 0 && state.privates == 0) step.closed_atoms |= state.field;
    } else {
      state.reach -= kinds::Threshold::top_score({variable, place.lean}, residuals.domain_size(variable));
      other_reads_.push_back({piece, place.lean, state});
      step.ticks += piece.kind == Kind::table ? 8 + 5 * std::bit_width(piece.bound) : 3;
    }
  }
  step.atoms.last = atom_reads_.size();
  step.others.last = other_reads_.size();
  steps_.push_back(step);
  for (const Place place : places(variable)) {
    const PieceState& state = pieces_[place.piece];
    if (state.unread > 0) continue;
    if (state.privates > 0) add_private_step(state);
    used_bits_ &= ~state.field;
  }
  return true;
}

void SweepPlan::add_private_step(const PieceState& atom) {
  steps_.push_back({.private_literals = std::span(private_literals_).subspan(atom.first_private, atom.privates),
                    .closed_atoms = atom.field,
                    .atoms = {atom_reads_.size(), atom_reads_.size() + 1},
                    .others = {}});
  atom_reads_.push_back({atom.field, 0});
}

// Gives the piece the lowest free bits that are enough.
bool SweepPlan::open(const Piece& piece, PieceState& state, Step& step, Residuals& residuals, Meter& meter) {
  const auto bits = static_cast<unsigned>(std::bit_width(largest_field(piece, residuals.domain_size(step.variable))));
  const SweepState mask = (SweepState{1} << bits) - 1;
  state.shift = static_cast<unsigned>(std::countr_one(used_bits_));
  while (state.shift + bits <= kStateBits && (used_bits_ & mask << state.shift) != 0) ++state.shift;
  if (state.shift + bits > kStateBits) return false;
  state.field = mask << state.shift;
  used_bits_ |= state.field;
  step.opened |= first_field(piece) << state.shift;
  if (piece.kind == Kind::atom) return true;
  for (const Literal literal : residuals.literals(piece)) {
    state.reach += kinds::Threshold::top_score(literal, residuals.domain_size(literal.variable));
  }
  state.first_cell = cells_.size();
  if (piece.kind == Kind::table) copy_rows_in_order(piece, residuals, meter);
  return true;
}

void SweepPlan::copy_rows_in_order(const Piece& table, Residuals& residuals, Meter& meter) {
  const std::span<const Literal> literals = residuals.literals(table);
  const std::span<const std::uint16_t> cells = residuals.cells(table);
  columns_.resize(table.size);
  std::iota(columns_.begin(), columns_.end(), 0);
  std::ranges::sort(columns_, {}, [&](std::uint32_t column) { return variables_[literals[column].variable].rank; });
  const auto row_in_order = [&](std::size_t row) {
    return columns_ | std::views::transform([=](std::uint32_t column) { return cells[row * table.size + column]; });
  };
  rows_.resize(table.bound);
  std::iota(rows_.begin(), rows_.end(), 0);
  // A large table takes seconds to sort, so each comparison pays for itself and a stop can come between two.
  std::ranges::sort(rows_, [&](std::uint32_t a, std::uint32_t b) {
    meter.charge(6 + table.size / 2);
    return std::ranges::lexicographical_compare(row_in_order(a), row_in_order(b));
  });
  for (const std::uint32_t row : rows_) std::ranges::copy(row_in_order(row), std::back_inserter(cells_));
}

SweepState SweepPlan::atoms_met(const Step& step, Value value) const {
  SweepState met = 0;
  for (std::size_t i = step.atoms.first; i < step.atoms.last; ++i) {
    met |= atom_reads_[i].value == value ? 0 : atom_reads_[i].bit;
  }
  return met;
}

std::optional<SweepState> SweepPlan::after(const Step& step, SweepState state, Value value) const {
  for (const OtherRead& read : std::span(other_reads_).subspan(step.others.first, step.others.size())) {
    const SweepState field = (state & read.left.field) >> read.left.shift;
    if (field == 0) continue;
    const SweepState next = next_field(read, field, value);
    if (next == (read.piece.negated ? kHolds : kViolated)) return std::nullopt;
    state &= ~read.left.field;
    if (next != kViolated) state |= next << read.left.shift;
  }
  return state;
}

SweepState SweepPlan::next_field(const OtherRead& read, SweepState field, Value value) const {
  switch (read.piece.kind) {
    case Kind::not_all_equal:
      if (field != 1 && field != value + 2) return kHolds;
      return read.left.unread == 0 ? kViolated : value + 2;
    case Kind::table:
      return next_row(read, field, value);
    case Kind::at_most:
    case Kind::sum:
    case Kind::atom:    // Read through masks instead.
    case Kind::oracle:  // Never loaded.
      break;
  }
  const Value score = kinds::Threshold::score({0, read.lean}, value);
  if (score >= field) return kViolated;
  return field - score > read.left.reach ? kHolds : field - score;
}

// The rows that agree with the values so far are consecutive, and sorted by the column that is read now.
SweepState SweepPlan::next_row(const OtherRead& read, SweepState field, Value value) const {
  const std::size_t width = read.piece.size;
  const std::size_t column = width - 1 - read.left.unread;
  const auto row = [&](std::size_t index) { return std::span(cells_).subspan(read.left.first_cell + index * width); };
  const auto agrees = [&](std::size_t index) {
    return std::ranges::equal(row(index).first(column), row(field - 1).first(column));
  };
  const auto later = std::views::iota(static_cast<std::uint32_t>(field - 1), read.piece.bound);
  const auto found = std::ranges::partition_point(
      later, [&](std::size_t index) { return agrees(index) && row(index)[column] < value; });
  if (found == later.end() || !agrees(*found) || row(*found)[column] != value) return kHolds;
  return read.left.unread == 0 ? kViolated : SweepState{*found} + 1;
}

}  // namespace lllcount::exact
