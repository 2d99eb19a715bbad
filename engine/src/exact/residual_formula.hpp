// What is left of some constraints once some variables have values.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/meter.hpp"
#include "exact/summary.hpp"

namespace lllcount::exact {

struct Domain {
  std::span<const double> probabilities;
  std::uint32_t live = 0;  // The values whose probability is not zero.
  Variable variable = 0;   // As the system numbers it.
};

// Finds the domains of a system's variables, at no cost for each value while the distribution stays the same.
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
struct ResidualConstraint {
  Kind kind;
  bool negated;    // It must be violated, not hold.
  bool shortened;  // The latest branch changed it.
  std::uint32_t first_literal;
  std::uint32_t size;
  std::uint32_t bound;       // For a table, the number of rows.
  std::uint32_t first_cell;  // Of a table's rows.

  [[nodiscard]] bool has_rows() const { return summary_of(kind) == Summary::rows; }
};

// Consecutive residual constraints.
struct Range {
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] std::size_t size() const { return last - first; }
};

// A stack of residual constraints. A branch pushes its own and pops them when it ends; a residual constraint that it
// leaves as it was shares its literals with the original. Variables are numbered in the order in which they first
// occur.
class ResidualFormula {
 public:
  struct Mark {
    std::size_t residuals = 0;
    std::size_t literals = 0;
    std::size_t cells = 0;
  };

  explicit ResidualFormula(Meter& meter) : meter_(meter) {}

  // Starts again from these constraints.
  Range load(const System& system, std::span<const ConstraintId> violated, std::span<const ConstraintId> holding);

  // Starts again from some residual constraints of another stack.
  Range copy(const ResidualFormula& source, Range range);

  // Settles the loaded residual constraints in place: drops those that are decided, and gives forced variables their
  // values. False if a residual constraint can no longer be as it must.
  bool propagate_all(Range& range);
  // Pushes what is left of `range` under `decision`, settled, and makes `range` that. False as above.
  bool branch(Range& range, Setting decision);
  // The values that the last of those two calls forced.
  [[nodiscard]] std::span<const Setting> forced() const { return forced_; }

  [[nodiscard]] Mark mark() const { return {residuals_.size(), literals_.size(), cells_.size()}; }
  void pop_to(const Mark& mark);
  // Throws OutOfRoom if the stack and `other_bytes` take too much memory.
  void check_memory(std::size_t other_bytes) const;

  [[nodiscard]] std::span<const Domain> domains() const { return domains_; }
  [[nodiscard]] std::size_t domain_size(Variable variable) const { return domains_[variable].probabilities.size(); }
  [[nodiscard]] bool is_lone_nogood(Range range) const {
    return range.size() == 1 && residuals_[range.first].kind == Kind::nogood;
  }
  [[nodiscard]] std::span<ResidualConstraint> residuals(Range range) {
    return std::span(residuals_).subspan(range.first, range.size());
  }
  [[nodiscard]] std::span<Literal> literals(const ResidualConstraint& residual) {
    return std::span(literals_).subspan(residual.first_literal, residual.size);
  }
  [[nodiscard]] std::span<const std::uint16_t> cells(const ResidualConstraint& table) const {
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
  [[nodiscard]] bool has_set_variable(const ResidualConstraint& residual);
  Fate restrict(ResidualConstraint& residual);
  Fate restrict_nogood(ResidualConstraint& residual);
  Fate restrict_threshold(ResidualConstraint& residual);
  Fate restrict_equality(ResidualConstraint& residual);
  Fate restrict_table(ResidualConstraint& residual);
  void drop_set_literals(ResidualConstraint& residual);
  void force_from(const ResidualConstraint& residual);

  Meter& meter_;
  Buffer<ResidualConstraint> residuals_;
  Buffer<Literal> literals_;
  Buffer<std::uint16_t> cells_;
  Buffer<Name> names_;  // A hash table as large as the call, not as the system.
  bool every_variable_has_a_slot_ = false;
  Buffer<Domain> domains_;
  Buffer<Value> values_;  // Set only during propagate_all() and branch(); afterwards no residual constraint names those
                          // variables.
  std::vector<Setting> forced_;
};

}  // namespace lllcount::exact
