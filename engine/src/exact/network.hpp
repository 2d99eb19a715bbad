// One component as a graph: a node for each piece, a node for each variable, and an edge for each literal.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/residuals.hpp"

namespace lllcount::exact {

using Node = std::uint32_t;  // The pieces come first.
inline constexpr std::uint32_t kNone = ~std::uint32_t{0};

// Variables that occur only in the same atoms, each always with one value, share a node. It has the value 0 if they
// all match, and else 1.
class Network {
 public:
  struct Edge {
    Node to;
    std::uint32_t value;  // The literal's lean; for a table, its column.
  };
  struct Member {
    Literal literal;
    std::uint32_t next;
  };

  void build(Residuals& residuals, Range component, Meter& meter);

  [[nodiscard]] Node size() const { return static_cast<Node>(nodes_.size()); }
  [[nodiscard]] Node piece_count() const { return static_cast<Node>(pieces_.size()); }
  [[nodiscard]] std::size_t edge_count() const { return edges_.size() / 2; }
  [[nodiscard]] bool is_piece(Node node) const { return node < pieces_.size(); }
  [[nodiscard]] const Piece& piece(Node node) const { return pieces_[node]; }
  [[nodiscard]] std::span<const Edge> edges(Node node) const {
    return {edges_.data() + nodes_[node].first_edge, nodes_[node].degree};
  }
  [[nodiscard]] std::span<const std::uint16_t> cells(Node table) const { return residuals_->cells(pieces_[table]); }

  // Of a variable's node.
  [[nodiscard]] std::uint32_t values(Node node) const { return nodes_[node].values; }
  [[nodiscard]] bool is_merged(Node node) const { return nodes_[node].merged; }
  [[nodiscard]] float bits_of_count(Node node) const { return nodes_[node].bits_of_count; }
  [[nodiscard]] const Domain& domain(Variable variable) const { return residuals_->domains()[variable]; }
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
    Lean value = 0;
  };
  // The variables that have been in the same atoms so far.
  struct Group {
    Node piece = kNone;        // The latest to split it,
    std::uint32_t inside = 0;  // and the group of those that are in that.
    Node node = kNone;
  };

  void find_twins(Residuals& residuals, Meter& meter);
  void add_variable(Variable variable);
  void add_edges(Residuals& residuals);

  const Residuals* residuals_ = nullptr;
  std::uint64_t builds_ = 0;
  Buffer<Piece> pieces_;
  Buffer<Facts> nodes_;
  Buffer<Edge> edges_;
  Buffer<Member> members_;
  Buffer<Slot> slots_;
  Buffer<Group> groups_;
  std::vector<Variable> variables_;
};

}  // namespace lllcount::exact
