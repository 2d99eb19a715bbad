// Bucket elimination in outline. A table waits for the first of its nodes in the order. When a node's turn comes, its
// tables are joined with whatever else it still needs, and it ends.
#include <algorithm>

#include "base/hash.hpp"
#include "exact/outline.hpp"

namespace lllcount::exact {
namespace {

// Looking through more of a variable's constraints in every join that brings it in would take quadratic time.
constexpr std::size_t kMostResidualsToScan = 256;
// A larger bucket is joined in pairs, for the sake of long integers.
constexpr std::size_t kMostToSort = 512;

}  // namespace

bool Outline::make_tree(const IncidenceGraph& graph, std::span<const Node> order, Meter& meter) {
  start(graph, meter);
  is_path_ = false;
  rank(order);
  buckets_.assign(graph.size(), kNone);
  // A node without a field needs no turn: a constraint is checked in that of a variable, and a variable added
  // in a constraint's.
  return std::ranges::all_of(order, [&](Node node) {
    if (nodes_[node].has_field) eliminate(node);
    return fits();
  });
}

void Outline::rank(std::span<const Node> order) {
  meter_->charge(2, graph_->edge_count());
  for (const std::uint32_t rank : id_range(0, order.size())) nodes_[order[rank]].rank = rank;
  for (const Node node : order) {
    const auto is_earlier = [&](IncidenceGraph::Edge edge) { return nodes_[edge.to].rank < nodes_[node].rank; };
    if (std::ranges::any_of(graph_->edges(node), is_earlier)) give_field(node);
  }
}

void Outline::eliminate(Node node) {
  const std::span<const IncidenceGraph::Edge> edges = graph_->edges(node);
  meter_->charge(8, 2, edges.size());
  bucket_.clear();
  for (TableId table = buckets_[node]; table != kNone; table = tables_[table].next) bucket_.push_back(table);
  find_missing(node);
  join_alike();
  join_smallest();
  if (too_wide_) return;
  if (bucket_.empty()) bucket_.push_back(new_table());

  // Leaves go into the smaller table, so that the larger is read once.
  const TableId table = bucket_.front();
  const bool is_residual = graph_->is_residual(node);
  const auto is_fed = [&](IncidenceGraph::Edge edge) { return !reads(edge.to, node); };
  if (!is_residual && (nodes_[node].seen != node || std::ranges::any_of(edges, is_fed))) {
    add_leaf(bucket_.back(), node, true);
    check_early(bucket_.back());
  }
  for (const Node variable : missing_) {
    add_leaf(bucket_.back(), variable, false);
    if (too_wide_) return;
    check_early(bucket_.back());
  }
  if (bucket_.size() == 2) {
    add_table(table, bucket_.back());
    check_early(table);
  }
  for (const IncidenceGraph::Edge edge : edges) {
    if (nodes_[edge.to].has_field || nodes_[edge.to].done || !fits()) continue;
    is_residual ? add_leaf(table, edge.to, true) : end(table, edge.to);
  }
  if (!fits()) return;
  end(table, node);
  file(table);
}

// The variables that must be read in this turn, other than the node itself, and are in none of its tables.
void Outline::find_missing(Node node) {
  for (const TableId table : bucket_) {
    for (const Entry entry : tables_[table].scope) nodes_[entry.node].seen = node;
  }
  missing_.clear();
  if (graph_->is_residual(node)) return want_variables(node, node);
  for (const IncidenceGraph::Edge edge : graph_->edges(node)) {
    if (!nodes_[edge.to].has_field && !nodes_[edge.to].done) want_variables(edge.to, node);
  }
}

void Outline::want_variables(Node residual, Node bucket) {
  for (const IncidenceGraph::Edge edge : graph_->edges(residual)) {
    if (edge.to == bucket || !reads(residual, edge.to)) continue;
    if (std::exchange(nodes_[edge.to].seen, bucket) != bucket) missing_.push_back(edge.to);
  }
}

// Tables with one scope go together first, so that the later, large joins do not each have all fields.
void Outline::join_alike() {
  if (bucket_.size() <= 3 || bucket_.size() > kMostToSort) return;
  meter_->charge(3, bucket_.size());
  std::vector<std::pair<std::uint64_t, TableId>> scopes;
  for (const TableId table : bucket_) {
    std::uint64_t hash = 0;
    for (const Entry entry : tables_[table].scope) hash += scramble(entry.node + 1);
    scopes.emplace_back(hash, table);
  }
  std::ranges::sort(scopes);
  bucket_.clear();
  for (std::size_t index = 0; index < scopes.size(); ++index) {
    if (index > 0 && scopes[index].first == scopes[index - 1].first) {
      add_table(bucket_.back(), scopes[index].second);
    } else {
      bucket_.push_back(scopes[index].second);
    }
  }
}

// Leaves at most two tables, the larger first. Among equals, pairing keeps big integers alike in length.
void Outline::join_smallest() {
  const auto is_larger = [&](TableId a, TableId b) {
    const auto size_of = [](const Table& table) {
      return std::tuple(table.assignments * table.rows_each, table.bits_of_count, table.join);
    };
    return size_of(tables_[a]) > size_of(tables_[b]);
  };
  std::ranges::make_heap(bucket_, is_larger);
  while (bucket_.size() > 2 && !too_wide_) {
    meter_->charge(3, std::bit_width(bucket_.size()));
    std::ranges::pop_heap(bucket_, is_larger);
    const TableId smallest = bucket_.back();
    bucket_.pop_back();
    std::ranges::pop_heap(bucket_, is_larger);
    add_table(bucket_.back(), smallest);
    check_early(bucket_.back());
    std::ranges::push_heap(bucket_, is_larger);
  }
  if (bucket_.size() == 2) std::swap(bucket_.front(), bucket_.back());
}

// Checks the constraints whose variables the latest join has brought together, even if another join checks
// them too: a row that they rule out can be part of no solution, and dropping it now keeps the tables sparse.
void Outline::check_early(TableId table) {
  const std::uint32_t stamp = end_of(joins_);
  const std::span<const Operand> operands = joins_.back().operands.in(operands_);
  for (const Operand& operand : operands) nodes_[operand.entry.node].stamp = stamp;
  const auto is_here = [&](IncidenceGraph::Edge edge) { return is_marked(edge.to); };
  const auto is_on_right = [&](IncidenceGraph::Edge edge) { return nodes_[edge.to].stamp == stamp; };
  for (const Operand& operand : operands) {
    const std::span<const IncidenceGraph::Edge> edges = graph_->edges(operand.entry.node);
    if (operand.in_both || graph_->is_residual(operand.entry.node) || edges.size() > kMostResidualsToScan) continue;
    meter_->charge(1.2, edges.size());
    for (const IncidenceGraph::Edge edge : edges) {
      NodeState& residual = nodes_[edge.to];
      if (residual.has_field || std::exchange(residual.stamp, stamp) == stamp) continue;
      if (residual.done && graph_->residual(edge.to).has_rows()) continue;  // Its patterns are dear to make.
      const std::span<const IncidenceGraph::Edge> scope = graph_->edges(edge.to);
      if (std::ranges::all_of(scope, is_here) && !std::ranges::all_of(scope, is_on_right)) end(table, edge.to);
    }
  }
}

// The graph is connected, so only the last table has no field.
void Outline::file(TableId table) {
  const std::vector<Entry>& scope = tables_[table].scope;
  if (scope.empty()) return;
  width_ = std::max(width_, end_of(scope));
  const Node first = std::ranges::min(scope, {}, [&](Entry entry) { return nodes_[entry.node].rank; }).node;
  tables_[table].next = std::exchange(buckets_[first], table);
}

}  // namespace lllcount::exact
