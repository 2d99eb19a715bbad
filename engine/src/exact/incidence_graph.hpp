// One component as a graph: a node for each constraint, a node for each variable, and an edge for each
// literal.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/residual_formula.hpp"

namespace lllcount::exact {

using Node = std::uint32_t;  // The constraints come first.
inline constexpr std::uint32_t kNone = ~std::uint32_t{0};

// Variables that occur only in the same nogoods, each always with one value, share a node. It has the value 0 if they
// all match, and else 1.
class IncidenceGraph {
 public:
  struct Edge {
    Node to;
    std::uint32_t value;  // The literal's polarity; for a table, its column.
  };
  struct Member {
    Literal literal;
    std::uint32_t next;
  };

  void build(ResidualFormula& formula, Range component, Meter& meter);

  [[nodiscard]] Node size() const { return static_cast<Node>(nodes_.size()); }
  [[nodiscard]] Node residual_count() const { return static_cast<Node>(residuals_.size()); }
  [[nodiscard]] std::size_t edge_count() const { return edges_.size() / 2; }
  [[nodiscard]] bool is_residual(Node node) const { return node < residuals_.size(); }
  [[nodiscard]] const ResidualConstraint& residual(Node node) const { return residuals_[node]; }
  [[nodiscard]] std::span<const Edge> edges(Node node) const {
    return {edges_.data() + nodes_[node].first_edge, nodes_[node].degree};
  }
  [[nodiscard]] std::span<const std::uint16_t> cells(Node table) const { return formula_->cells(residuals_[table]); }

  // Of a variable's node.
  [[nodiscard]] std::uint32_t values(Node node) const { return nodes_[node].values; }
  [[nodiscard]] bool is_merged(Node node) const { return nodes_[node].merged; }
  [[nodiscard]] float bits_of_count(Node node) const { return nodes_[node].bits_of_count; }
  [[nodiscard]] const Domain& domain(Variable variable) const { return formula_->domains()[variable]; }
  [[nodiscard]] Variable first_member(Node node) const { return members_[nodes_[node].first_member].literal.variable; }
  template <class Visit>
  void for_each_member(Node node, const Visit& visit) const {
    for (std::uint32_t at = nodes_[node].first_member; at != kNone; at = members_[at].next) visit(members_[at].literal);
  }

  [[nodiscard]] std::span<const Variable> variables() const { return variables_; }

 private:
  struct Facts {
    std::uint32_t first_edge = 0;
    std::uint32_t degree = 0;
    std::uint32_t first_member = kNone;
    std::uint32_t values = 0;
    float bits_of_count = 0;  // At least log2 of its members' assignments.
    bool merged = false;
  };
  struct Slot {
    std::uint64_t build = 0;  // The rest is valid if this is the latest.
    std::uint32_t group = 0;  // kNone if it can have no twin.
    std::uint32_t occurrences = 0;
    Node node = kNone;  // Only the first variable of a node has it.
    Polarity value = 0;
  };
  // The variables that have been in the same nogoods so far.
  struct Group {
    Node residual = kNone;     // The latest to split it,
    std::uint32_t inside = 0;  // and the group of those that are in that.
    Node node = kNone;
  };

  void find_twins(ResidualFormula& formula, Meter& meter);
  void add_variable(Variable variable);
  void add_edges(ResidualFormula& formula);

  const ResidualFormula* formula_ = nullptr;
  std::uint64_t builds_ = 0;
  Buffer<ResidualConstraint> residuals_;
  Buffer<Facts> nodes_;
  Buffer<Edge> edges_;
  Buffer<Member> members_;
  Buffer<Slot> slots_;
  Buffer<Group> groups_;
  std::vector<Variable> variables_;
};

}  // namespace lllcount::exact
