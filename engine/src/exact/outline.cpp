// Joining tables in outline, and the plan of a path.
#include "exact/outline.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "model/kinds/rules.hpp"

namespace lllcount::exact {
namespace {

constexpr std::size_t kMostBytes = std::size_t{1} << 30U;  // This also keeps every index within 32 bits.
constexpr double kStepsPerJoin = 12;
constexpr double kStepsPerPair = 2.4;
constexpr double kStepsPerCell = 0.3;  // In a large join of dense tables.
constexpr double kLargeJoin = 4096;

std::uint64_t top_score(IncidenceGraph::Edge edge, std::uint32_t values) {
  return kinds::Threshold::top_score({0, static_cast<Polarity>(edge.value)}, values);
}

double digit_steps(double left_bits, double right_bits) {
  const auto [shorter, longer] = std::minmax(left_bits, right_bits);
  return longer / 64 * std::min(shorter / 64 + 1, 150.0) / 10;
}

}  // namespace

void Outline::start(const IncidenceGraph& graph, Meter& meter) {
  graph_ = &graph;
  meter_ = &meter;
  meter.charge(12, 1.6, graph.size());
  nodes_.assign(graph.size(), {});
  spare_tables_.resize(tables_.size());
  std::iota(spare_tables_.begin(), spare_tables_.end(), 0);
  const auto clear_all = [](auto&... lists) { (lists.clear(), ...); };
  clear_all(joins_, operands_, endings_, merges_, meetings_, row_states_);
  marked_ = kNone;
  keys_ = 0;
  too_wide_ = false;
  digit_steps_ = dense_savings_ = most_rows_ = 0;
  width_ = 1;
}

void Outline::give_field(Node node) {
  NodeState& state = nodes_[node];
  std::uint64_t states = 2;
  if (!graph_->is_residual(node)) {
    states = graph_->values(node);
  } else {
    const ResidualConstraint& residual = graph_->residual(node);
    switch (summary_of(residual.kind)) {
      case Summary::flag:
        break;
      case Summary::score:
        states = std::uint64_t{residual.bound} + 2;
        for (const IncidenceGraph::Edge edge : graph_->edges(node))
          state.reach += top_score(edge, graph_->values(edge.to));
        break;
      case Summary::common_value:
        for (const IncidenceGraph::Edge edge : graph_->edges(node)) {
          states = std::max<std::uint64_t>(states, graph_->values(edge.to) + 1);
        }
        break;
      case Summary::rows:
        states = std::uint64_t{residual.bound} + 1;
    }
  }
  state.has_field = true;
  state.states = static_cast<double>(states);
  state.field.bits = static_cast<std::uint8_t>(std::bit_width(states - 1));
}

Outline::TableId Outline::new_table() {
  if (spare_tables_.empty()) {
    tables_.emplace_back();
    return end_of(tables_) - 1;
  }
  const TableId id = spare_tables_.back();
  spare_tables_.pop_back();
  tables_[id].scope.clear();
  tables_[id] = {.scope = std::move(tables_[id].scope)};
  return id;
}

void Outline::mark(TableId table) {
  if (std::exchange(marked_, table) == table) return;
  const std::vector<Entry>& scope = tables_[table].scope;
  meter_->charge(0.4, scope.size());
  for (const std::uint32_t place : id_range(0, scope.size())) nodes_[scope[place].node].place = place;
}

bool Outline::is_marked(Node node) const {
  const std::vector<Entry>& scope = tables_[marked_].scope;
  return nodes_[node].place < scope.size() && scope[nodes_[node].place].node == node;
}

void Outline::widen(Table& table, Entry entry) const {
  const NodeState& state = nodes_[entry.node];
  table.scope.push_back(entry);
  table.bits += state.field.bits;
  (graph_->is_residual(entry.node) ? table.states : table.assignments) *= state.states;
}

void Outline::add_leaf(TableId table, Node variable, bool with_literals) {
  const std::uint32_t values = graph_->values(variable);
  const bool weighs = !std::exchange(nodes_[variable].done, true);
  keys_ += values;
  leaf_.scope.clear();
  leaf_.rows_each = nodes_[variable].has_field ? 1 : values;
  leaf_.bits_of_count = weighs ? graph_->bits_of_count(variable) : 0;
  if (nodes_[variable].has_field) leaf_.scope.push_back({variable, 0});
  for (const IncidenceGraph::Edge edge :
       with_literals ? graph_->edges(variable) : std::span<const IncidenceGraph::Edge>()) {
    if (reads(edge.to, variable)) continue;
    const bool is_table = graph_->residual(edge.to).has_rows();
    leaf_.scope.push_back({edge.to, is_table ? column_states(edge.to, edge.value, values) : top_score(edge, values)});
  }
  add(table, leaf_, {.leaf = variable, .weighs = weighs, .operands = {}, .merges = {}});
}

void Outline::add_table(TableId left, TableId right) {
  add(left, tables_[right], {.right = tables_[right].join, .operands = {}, .merges = {}});
  spare_tables_.push_back(right);
}

void Outline::add(TableId left, const Table& right, Join join) {
  meter_->charge(5, 1.2, right.scope.size());
  mark(left);
  Table& table = tables_[left];
  most_rows_ = std::max(most_rows_, table.assignments * table.rows_each);
  join.left = std::exchange(table.join, end_of(joins_));
  join.operands.first = end_of(operands_);
  join.merges.first = end_of(merges_);
  for (const Entry entry : right.scope) {
    const bool in_both = is_marked(entry.node);
    operands_.push_back({entry, in_both});
    if (!in_both) {
      nodes_[entry.node].place = end_of(table.scope);
      widen(table, entry);
    } else if (graph_->is_residual(entry.node) && graph_->residual(entry.node).kind != Kind::nogood) {
      merge(table.scope[nodes_[entry.node].place], entry);
    }
  }
  join.operands.last = end_of(operands_);
  join.merges.last = end_of(merges_);
  too_wide_ = too_wide_ || table.bits > kKeyBits - (is_path_ ? 0 : 1);

  join.pairs = table.assignments * table.rows_each * right.rows_each;
  join.steps = kStepsPerJoin + join.pairs * (kStepsPerPair + 0.6 * join.merges.size());
  const bool may_be_dense =
      table.states == 1 && !too_wide_ && join.pairs == std::ldexp(1, static_cast<int>(table.bits));
  if (may_be_dense && join.pairs >= kLargeJoin) dense_savings_ += join.pairs * (kStepsPerPair - kStepsPerCell);
  digit_steps_ += join.pairs * digit_steps(table.bits_of_count, right.bits_of_count);
  table.rows_each = std::min(table.rows_each * right.rows_each, table.states);
  table.bits_of_count += right.bits_of_count;
  for (const std::uint32_t earlier : {join.left, join.right}) {
    if (earlier == kNone) continue;
    join.size += joins_[earlier].size;
    join.steps += joins_[earlier].steps;
  }
  joins_.push_back(join);
}

void Outline::merge(Entry& left, Entry right) {
  const ResidualConstraint& residual = graph_->residual(left.node);
  const std::uint32_t first_meeting = end_of(meetings_);
  left.inside = residual.has_rows() ? merge_states(left.node, left.inside, right.inside) : left.inside + right.inside;
  merges_.push_back({left, {first_meeting, end_of(meetings_)}});
}

// The join that made the table does this too, so that ending a node takes no pass over the rows.
void Outline::end(TableId table_id, Node node) {
  meter_->charge(3);
  mark(table_id);
  Table& table = tables_[table_id];
  NodeState& state = nodes_[node];
  Entry entry{node, 0};
  if (state.has_field) {
    entry = std::exchange(table.scope[state.place], Entry(table.scope.back()));
    nodes_[table.scope.back().node].place = state.place;
    table.scope.pop_back();
    table.bits -= state.field.bits;
    (graph_->is_residual(node) ? table.states : table.assignments) /= state.states;
    table.rows_each = std::min(table.rows_each * (graph_->is_residual(node) ? 1 : state.states), table.states);
  }
  Join& join = joins_[table.join];
  if (graph_->is_residual(node)) {
    state.done = true;
    join.steps += 0.2 * join.pairs;
    keys_ += graph_->residual(node).has_rows() ? graph_->residual(node).bound : 0;
  }
  endings_.push_back({entry, std::exchange(join.first_ending, end_of(endings_))});
}

bool Outline::fits() const {
  const auto sum = [](const auto&... lists) { return (std::span(lists).size_bytes() + ...); };
  return !too_wide_ && sum(endings_, meetings_, row_states_) + keys_ * sizeof(Key) <= kMostBytes;
}

// Ends each constraint that has all of its literals in this table.
Outline::TableId Outline::add_path(std::span<const Node> variables, bool backward) {
  for (const Node residual : id_range(0, graph_->residual_count()))
    nodes_[residual].unread = end_of(graph_->edges(residual));
  const TableId table = new_table();
  for (std::size_t index = 0; index < variables.size() && fits(); ++index) {
    const Node variable = variables[backward ? variables.size() - 1 - index : index];
    add_leaf(table, variable, true);
    for (const IncidenceGraph::Edge edge : graph_->edges(variable)) {
      if (--nodes_[edge.to].unread == 0) end(table, edge.to);
    }
    width_ = std::max(width_, end_of(tables_[table].scope));
  }
  return table;
}

bool Outline::make_path(const IncidenceGraph& graph, std::span<const Node> variables, bool from_both_ends,
                        Meter& meter) {
  start(graph, meter);
  is_path_ = true;
  for (const Node residual : id_range(0, graph.residual_count())) give_field(residual);
  const std::size_t middle = from_both_ends ? variables.size() / 2 : variables.size();
  const TableId table = add_path(variables.first(middle), false);
  if (!from_both_ends || !fits()) return fits();
  const TableId other = add_path(variables.subspan(middle), true);
  if (!fits()) return false;
  add_table(table, other);
  while (!tables_[table].scope.empty()) end(table, tables_[table].scope.back().node);
  return fits();
}

}  // namespace lllcount::exact
