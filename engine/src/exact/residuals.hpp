// What is left of some constraints once some variables have values.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/meter.hpp"
#include "model/system.hpp"

namespace lllcount::exact {

struct Domain {
  std::span<const double> chances;
  std::uint32_t live = 0;  // The values whose chance is not zero.
  Variable variable = 0;   // As the system numbers it.
};

// Finds the domains of a system's variables, at no cost for each value while the law stays the same.
class DomainReader {
 public:
  DomainReader(const Variables& variables, Meter& meter) : variables_(variables), meter_(meter) {}
  const Domain& operator()(Variable variable);

 private:
  const Variables& variables_;
  Meter& meter_;
  Domain last_;
};

// The rest of one constraint: a constraint of a built-in kind on the variables that have no value yet.
struct Piece {
  Kind kind;
  bool negated;    // It must be violated, not hold.
  bool shortened;  // The latest branch changed it.
  std::uint32_t first_literal;
  std::uint32_t size;
  std::uint32_t bound;       // For a table, the number of rows.
  std::uint32_t first_cell;  // Of a table's rows.
};

// Consecutive pieces.
struct Range {
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] std::size_t size() const { return last - first; }
};

// A stack of pieces. A branch pushes its own and pops them when it ends; a piece that it leaves as it was shares its
// literals with the original. Variables are numbered in the order in which they first occur.
class Residuals {
 public:
  struct Mark {
    std::size_t pieces = 0;
    std::size_t literals = 0;
    std::size_t cells = 0;
  };

  explicit Residuals(Meter& meter) : meter_(meter) {}

  // Starts again from these constraints.
  Range load(const System& system, std::span<const ConstraintId> violated, std::span<const ConstraintId> holding);

  // Starts again from some pieces of another stack.
  Range copy(const Residuals& source, Range range);

  // Settles the loaded pieces in place: drops those that are decided, and gives forced variables their values.
  // False if a piece can no longer be as it must.
  bool settle(Range& range);
  // Pushes what is left of `range` under `decision`, settled, and makes `range` that. False as above.
  bool branch(Range& range, Setting decision);
  // The values that the last of those two calls forced.
  [[nodiscard]] std::span<const Setting> forced() const { return forced_; }

  [[nodiscard]] Mark mark() const { return {pieces_.size(), literals_.size(), cells_.size()}; }
  void pop_to(const Mark& mark);
  // Throws OutOfRoom if the stack and `other_bytes` take too much memory.
  void check_memory(std::size_t other_bytes) const;

  [[nodiscard]] std::span<const Domain> domains() const { return domains_; }
  [[nodiscard]] std::size_t domain_size(Variable variable) const { return domains_[variable].chances.size(); }
  [[nodiscard]] bool is_lone_atom(Range range) const {
    return range.size() == 1 && pieces_[range.first].kind == Kind::atom;
  }
  [[nodiscard]] std::span<Piece> pieces(Range range) { return std::span(pieces_).subspan(range.first, range.size()); }
  [[nodiscard]] std::span<Literal> literals(const Piece& piece) {
    return std::span(literals_).subspan(piece.first_literal, piece.size);
  }
  [[nodiscard]] std::span<const std::uint16_t> cells(const Piece& table) const {
    return std::span(cells_).subspan(table.first_cell, std::size_t{table.bound} * table.size);
  }

 private:
  enum class Fate { open, holds, violated };
  struct Name {
    Variable global;
    Variable local;
  };
  static constexpr Value kUnset = ~Value{0};

  void push(const Constraint& constraint, bool negated, DomainReader& domain_of);
  Variable local_name(Variable variable, DomainReader& domain_of);

  bool propagate(Range& range, bool check_all);
  bool pass(Range& range, bool check_all);
  [[nodiscard]] bool has_set_variable(const Piece& piece);
  Fate restrict(Piece& piece);
  Fate restrict_atom(Piece& piece);
  Fate restrict_threshold(Piece& piece);
  Fate restrict_equality(Piece& piece);
  Fate restrict_table(Piece& piece);
  void drop_set_literals(Piece& piece);
  void force_from(const Piece& piece);

  Meter& meter_;
  Buffer<Piece> pieces_;
  Buffer<Literal> literals_;
  Buffer<std::uint16_t> cells_;
  Buffer<Name> names_;  // A hash table as large as the call, not as the system.
  bool every_variable_has_a_slot_ = false;
  Buffer<Domain> domains_;
  Buffer<Value> values_;  // Set only during settle() and branch(); afterwards no piece names those variables.
  std::vector<Setting> forced_;
};

}  // namespace lllcount::exact
