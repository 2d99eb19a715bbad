// The structure of some constraints: which are redundant, which belong together, and where their variables
// occur.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/residual_formula.hpp"

namespace lllcount::exact {

// Drops the nogoods that a newly shortened nogood implies. A formula of minimal cut sets then stays minimal, and equal
// functions get equal cache keys.
class Subsumption {
 public:
  void reset(std::size_t variables);
  void drop_implied(ResidualFormula& formula, Range& range, Meter& meter);

 private:
  struct Watch {
    std::uint64_t signature;
    Variable variable;
    std::uint32_t first_literal;
    std::uint32_t size;
  };
  struct Slot {
    std::uint32_t occurrences = 0;
    std::uint32_t first_watch = 0;
    std::uint32_t last_watch = 0;
    Polarity value = kMixedPolarity;  // In the nogood under test.
  };

  void count_occurrences(ResidualFormula& formula, Range range, Meter& meter);
  void watch_shortened(ResidualFormula& formula, Range range, Meter& meter);
  bool is_implied(ResidualFormula& formula, const ResidualConstraint& nogood, Meter& meter);

  Buffer<Slot> slots_;  // One a variable.
  std::vector<Variable> counted_;
  std::vector<Watch> unsorted_;
  std::vector<Watch> watches_;
};

// Groups constraints that share variables.
class Splitter {
 public:
  void reset(std::size_t variables);
  // Reorders the constraints so that each component is consecutive, and appends the components' ranges.
  void split(ResidualFormula& formula, Range range, std::vector<Range>& components, Meter& meter);

 private:
  std::size_t join_sharing(ResidualFormula& formula, Range range, Meter& meter);
  std::uint32_t root_of(std::uint32_t residual);

  Buffer<std::uint64_t> holders_;  // By variable: `first_number_` plus a constraint that has it, or less.
  std::uint64_t first_number_ = 1;
  Buffer<std::uint32_t> parents_;
  Buffer<std::size_t> cursors_;
  Buffer<ResidualConstraint> unsorted_;
};

// The variables of one component.
class OccurrenceCounts {
 public:
  void reset(std::size_t variables);
  void take(ResidualFormula& formula, Range range, Meter& meter);

  [[nodiscard]] std::span<const Variable> variables() const { return variables_; }
  [[nodiscard]] std::uint32_t occurrences(Variable variable) const { return activities_[variable].occurrences; }
  [[nodiscard]] std::uint32_t most_occurrences() const { return most_occurrences_; }
  // The variable to branch on: the one in most constraints, where short constraints count for more.
  [[nodiscard]] Variable busiest() const;

 private:
  struct Activity {
    std::uint32_t occurrences = 0;
    double score = 0;
  };

  Buffer<Activity> activities_;
  std::vector<Variable> variables_;
  std::uint32_t most_occurrences_ = 0;
};

}  // namespace lllcount::exact
