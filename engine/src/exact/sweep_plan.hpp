// The plan of a sweep: an order of a component's variables in which few pieces are half read at any time, and for
// each of those a field in one 64-bit state. A field of 0 means that its piece is decided.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "exact/components.hpp"
#include "exact/residuals.hpp"

namespace lllcount::exact {

using SweepState = std::uint64_t;
inline constexpr unsigned kStateBits = 64;

class SweepPlan {
 public:
  // Reads one variable, or at once all that occur in one atom and nowhere else. Those act as a single variable whose
  // value is 0 if they all match.
  struct Step {
    Variable variable = 0;
    std::span<const Literal> private_literals;
    SweepState opened = 0;        // The first fields of the pieces that start here.
    SweepState closed_atoms = 0;  // The bits of the atoms that end here. A bit is 1 while every literal has matched.
    Range atoms;                  // Into `atom_reads_`.
    Range others;                 // Into `other_reads_`.
    std::uint64_t ticks = 0;      // Of one call of after().
  };

  void reset(std::size_t variables);
  // False if the half-read pieces do not fit in a state.
  bool make(Residuals& residuals, Range component, const Survey& survey, Meter& meter);

  [[nodiscard]] std::span<const Step> steps() const { return steps_; }
  // The bits of the atoms that this value makes hold.
  [[nodiscard]] SweepState atoms_met(const Step& step, Value value) const;
  // The fields of the other kinds after this value, or nothing if some piece is then not as it must be.
  [[nodiscard]] std::optional<SweepState> after(const Step& step, SweepState state, Value value) const;

 private:
  struct Place {
    std::uint32_t piece;
    Lean lean;
  };
  struct VariableState {
    std::uint32_t first_place = 0;
    std::uint32_t last_place = 0;
    std::uint32_t unreached = 0;  // Its pieces that the order has not reached.
    std::uint32_t rank = 0;       // Its place in the order, from 1; 0 until it has one.
  };
  struct PieceState {
    bool reached = false;
    unsigned shift = 0;
    SweepState field = 0;      // Its mask, once it has one.
    std::uint32_t unread = 0;  // Literals, but for an atom's private ones.
    std::uint32_t first_private = 0;
    std::uint32_t privates = 0;
    std::uint64_t reach = 0;     // What its unread literals can still score.
    std::size_t first_cell = 0;  // Into `cells_`.
  };
  struct AtomRead {
    SweepState bit;
    Lean value;
  };
  struct OtherRead {
    Piece piece;
    Lean lean;
    PieceState left;  // After this read.
  };

  void index(Residuals& residuals, std::span<const Piece> pieces, const Survey& survey);
  void order_from(std::uint32_t start, Residuals& residuals, std::span<const Piece> pieces, const Survey& survey);
  bool add_step(Variable variable, Residuals& residuals, std::span<const Piece> pieces, Meter& meter);
  void add_private_step(const PieceState& atom);
  bool open(const Piece& piece, PieceState& state, Step& step, Residuals& residuals, Meter& meter);
  void copy_rows_in_order(const Piece& table, Residuals& residuals, Meter& meter);
  [[nodiscard]] SweepState next_field(const OtherRead& read, SweepState field, Value value) const;
  [[nodiscard]] SweepState next_row(const OtherRead& read, SweepState field, Value value) const;
  [[nodiscard]] std::span<const Place> places(Variable variable) const {
    const VariableState& state = variables_[variable];
    return std::span(places_).subspan(state.first_place, state.last_place - state.first_place);
  }

  Buffer<VariableState> variables_;
  Buffer<PieceState> pieces_;
  Buffer<Place> places_;
  Buffer<Literal> private_literals_;
  std::vector<std::uint32_t> queue_;
  std::vector<Variable> order_;
  SweepState used_bits_ = 0;
  Buffer<Step> steps_;
  Buffer<AtomRead> atom_reads_;
  Buffer<OtherRead> other_reads_;
  std::vector<std::uint16_t> cells_;  // The tables' rows, with their columns in the order of the sweep, sorted.
  std::vector<std::uint32_t> columns_;
  std::vector<std::uint32_t> rows_;
};

}  // namespace lllcount::exact
