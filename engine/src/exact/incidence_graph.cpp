#include "exact/incidence_graph.hpp"

#include <bit>

namespace lllcount::exact {

void IncidenceGraph::build(ResidualFormula& formula, Range component, Meter& meter) {
  formula_ = &formula;
  ++builds_;
  if (slots_.size() < formula.domains().size()) slots_.resize(formula.domains().size());
  const std::span<const ResidualConstraint> residuals = formula.residuals(component);
  residuals_.assign(residuals.begin(), residuals.end());
  find_twins(formula, meter);
  meter.charge(8, 1.6, variables_.size());
  nodes_.assign(residuals_.size(), {});
  members_.clear();
  for (const Variable variable : variables_) add_variable(variable);
  add_edges(formula);
}

void IncidenceGraph::find_twins(ResidualFormula& formula, Meter& meter) {
  variables_.clear();
  groups_.assign(1, {});
  for (const Node node : id_range(0, residuals_.size())) {
    const ResidualConstraint& residual = residuals_[node];
    meter.charge(2, 1.2, residual.size);
    for (const Literal literal : formula.literals(residual)) {
      Slot& slot = slots_[literal.variable];
      if (slot.build != builds_) {
        slot = {.build = builds_, .value = literal.value};
        variables_.push_back(Variable{literal.variable});
      }
      ++slot.occurrences;
      if (residual.kind != Kind::nogood || literal.value != slot.value) slot.group = kNone;
      if (slot.group == kNone) continue;
      if (groups_[slot.group].residual != node) {
        groups_[slot.group] = {node, static_cast<std::uint32_t>(groups_.size())};
        groups_.emplace_back();
      }
      slot.group = groups_[slot.group].inside;
    }
  }
}

void IncidenceGraph::add_variable(Variable variable) {
  Slot& slot = slots_[variable];
  const auto values = static_cast<std::uint32_t>(formula_->domain_size(variable));
  const bool is_first = slot.group == kNone || groups_[slot.group].node == kNone;
  if (is_first) {
    slot.node = size();
    if (slot.group != kNone) groups_[slot.group].node = slot.node;
    nodes_.push_back({.degree = slot.occurrences, .values = values});
  }
  Facts& facts = nodes_[is_first ? slot.node : groups_[slot.group].node];
  if (slot.group != kNone && (!is_first || values > 2)) {
    facts.merged = true;
    facts.values = 2;
  }
  facts.bits_of_count += static_cast<float>(std::bit_width(values - 1));
  members_.push_back({{variable, slot.value}, facts.first_member});
  facts.first_member = static_cast<std::uint32_t>(members_.size() - 1);
}

void IncidenceGraph::add_edges(ResidualFormula& formula) {
  std::uint32_t next = 0;
  for (Facts& facts : std::span(nodes_).subspan(residuals_.size())) {
    facts.first_edge = next;
    next += std::exchange(facts.degree, 0);
  }
  edges_.resize(2 * std::size_t{next});
  for (const Node node : id_range(0, residuals_.size())) {
    nodes_[node].first_edge = next;
    const std::span<const Literal> literals = formula.literals(residuals_[node]);
    for (const std::uint32_t column : id_range(0, literals.size())) {
      const Node other = slots_[literals[column].variable].node;
      if (other == kNone) continue;
      Facts& facts = nodes_[other];
      const std::uint32_t polarity = facts.merged ? 0 : literals[column].value;
      const std::uint32_t value = residuals_[node].has_rows() ? column : polarity;
      edges_[facts.first_edge + facts.degree++] = {node, value};
      edges_[next++] = {other, value};
    }
    nodes_[node].degree = next - nodes_[node].first_edge;
  }
}

}  // namespace lllcount::exact
