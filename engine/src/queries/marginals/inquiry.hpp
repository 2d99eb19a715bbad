// What the methods for the marginals of variables share.
#pragma once

#include <vector>

#include "prepared/prepared.hpp"
#include "queries/marginals/bounds.hpp"
#include "schedule/delta_budget.hpp"

namespace lllcount::queries {

// What is known of whether any assignment is counted.
enum class Existence : std::uint8_t { unknown, proved, refuted };

class Inquiry {
 public:
  // The instance has been split. `answer` gets the effort, a sampler's method and, if the methods fall short, the
  // reason.
  Inquiry(Prepared& instance, const Options& asked, MarginalBounds& bounds, Report& answer);

  // For a variable of the prepared instance.
  [[nodiscard]] Row row_of(Variable variable) const {
    return known.row_of(prepared.reconstruction().variable(variable));
  }
  // For one of a component's own.
  [[nodiscard]] Row row_of(const Component& component, Variable own) const {
    return row_of(component.variables()[own]);
  }
  // Those of its own that are open.
  [[nodiscard]] std::vector<Variable> open_variables(const Component& component) const;

  // The connected components with a variable that is open, and those in which nothing is known to be counted.
  [[nodiscard]] Component open() const;
  [[nodiscard]] Component unproved() const;

  // What a method has found out about these together. Tasks may note different ones at once.
  void note(std::span<const ComponentId> ids, Existence found);
  [[nodiscard]] Existence existence() const;

  Prepared& prepared;
  Runtime& runtime;
  const Options& options;
  MarginalBounds& known;
  Report& report;
  DeltaBudget delta;

 private:
  std::vector<Existence> existence_;
};

}  // namespace lllcount::queries
