// Joining tables in outline, and the plan of a line.
#include "exact/outline.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "model/kinds/rules.hpp"

namespace lllcount::exact {
namespace {

constexpr std::size_t kMostBytes = std::size_t{1} << 30U;  // This also keeps every index within 32 bits.
constexpr double kTicksPerJoin = 60;
constexpr double kTicksPerPair = 12;

std::uint64_t top_score(Network::Edge edge, std::uint32_t values) {
  return kinds::Threshold::top_score({0, static_cast<Lean>(edge.value)}, values);
}

double digit_ticks(double left_bits, double right_bits) {
  const auto [shorter, longer] = std::minmax(left_bits, right_bits);
  return longer / 64 * std::min(shorter / 64 + 1, 150.0) / 2;
}

}  // namespace

void Outline::start(const Network& network, Meter& meter) {
  network_ = &network;
  meter_ = &meter;
  meter.charge(60 + 8 * std::uint64_t{network.size()});
  nodes_.assign(network.size(), {});
  spare_tables_.resize(tables_.size());
  std::iota(spare_tables_.begin(), spare_tables_.end(), 0);
  const auto clear_all = [](auto&... lists) { (lists.clear(), ...); };
  clear_all(joins_, operands_, endings_, merges_, meetings_, row_states_);
  marked_ = kNone;
  keys_ = 0;
  too_wide_ = false;
  digit_ticks_ = most_rows_ = 0;
  width_ = 1;
}

void Outline::give_field(Node node) {
  NodeState& state = nodes_[node];
  std::uint64_t states = 2;
  if (!network_->is_piece(node)) {
    states = network_->values(node);
  } else if (const Piece& piece = network_->piece(node); piece.kind == Kind::table) {
    states = std::uint64_t{piece.bound} + 1;
  } else if (piece.kind == Kind::not_all_equal) {
    for (const Network::Edge edge : network_->edges(node)) {
      states = std::max<std::uint64_t>(states, network_->values(edge.to) + 1);
    }
  } else if (piece.kind != Kind::atom) {
    states = std::uint64_t{piece.bound} + 2;
    for (const Network::Edge edge : network_->edges(node)) state.reach += top_score(edge, network_->values(edge.to));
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
  meter_->charge(2 * scope.size());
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
  (network_->is_piece(entry.node) ? table.states : table.assignments) *= state.states;
}

void Outline::add_leaf(TableId table, Node variable, bool with_literals) {
  const std::uint32_t values = network_->values(variable);
  const bool weighs = !std::exchange(nodes_[variable].done, true);
  keys_ += values;
  leaf_.scope.clear();
  leaf_.rows_each = nodes_[variable].has_field ? 1 : values;
  leaf_.bits_of_count = weighs ? network_->bits_of_count(variable) : 0;
  if (nodes_[variable].has_field) leaf_.scope.push_back({variable, 0});
  for (const Network::Edge edge : with_literals ? network_->edges(variable) : std::span<const Network::Edge>()) {
    if (reads(edge.to, variable)) continue;
    const bool is_table = network_->piece(edge.to).kind == Kind::table;
    leaf_.scope.push_back({edge.to, is_table ? column_states(edge.to, edge.value, values) : top_score(edge, values)});
  }
  add(table, leaf_, {.leaf = variable, .weighs = weighs, .operands = {}, .merges = {}});
}

void Outline::add_table(TableId left, TableId right) {
  add(left, tables_[right], {.right = tables_[right].join, .operands = {}, .merges = {}});
  spare_tables_.push_back(right);
}

void Outline::add(TableId left, const Table& right, Join join) {
  meter_->charge(25 + 6 * right.scope.size());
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
    } else if (network_->is_piece(entry.node) && network_->piece(entry.node).kind != Kind::atom) {
      merge(table.scope[nodes_[entry.node].place], entry);
    }
  }
  join.operands.last = end_of(operands_);
  join.merges.last = end_of(merges_);
  too_wide_ = too_wide_ || table.bits > kKeyBits - (is_line_ ? 0 : 1);

  join.pairs = table.assignments * table.rows_each * right.rows_each;
  join.ticks = kTicksPerJoin + join.pairs * (kTicksPerPair + 3 * join.merges.size());
  digit_ticks_ += join.pairs * digit_ticks(table.bits_of_count, right.bits_of_count);
  table.rows_each = std::min(table.rows_each * right.rows_each, table.states);
  table.bits_of_count += right.bits_of_count;
  for (const std::uint32_t earlier : {join.left, join.right}) {
    if (earlier == kNone) continue;
    join.size += joins_[earlier].size;
    join.ticks += joins_[earlier].ticks;
  }
  joins_.push_back(join);
}

void Outline::merge(Entry& left, Entry right) {
  const Piece& piece = network_->piece(left.node);
  const std::uint32_t first_meeting = end_of(meetings_);
  left.inside =
      piece.kind == Kind::table ? merge_states(left.node, left.inside, right.inside) : left.inside + right.inside;
  merges_.push_back({left, {first_meeting, end_of(meetings_)}});
}

// The join that made the table does this too, so that ending a node takes no pass over the rows.
void Outline::end(TableId table_id, Node node) {
  meter_->charge(15);
  mark(table_id);
  Table& table = tables_[table_id];
  NodeState& state = nodes_[node];
  Entry entry{node, 0};
  if (state.has_field) {
    entry = std::exchange(table.scope[state.place], Entry(table.scope.back()));
    nodes_[table.scope.back().node].place = state.place;
    table.scope.pop_back();
    table.bits -= state.field.bits;
    (network_->is_piece(node) ? table.states : table.assignments) /= state.states;
    table.rows_each = std::min(table.rows_each * (network_->is_piece(node) ? 1 : state.states), table.states);
  }
  Join& join = joins_[table.join];
  if (network_->is_piece(node)) {
    state.done = true;
    join.ticks += join.pairs;
    keys_ += network_->piece(node).kind == Kind::table ? network_->piece(node).bound : 0;
  }
  endings_.push_back({entry, std::exchange(join.first_ending, end_of(endings_))});
}

bool Outline::fits() const {
  const auto sum = [](const auto&... lists) { return (std::span(lists).size_bytes() + ...); };
  return !too_wide_ && sum(endings_, meetings_, row_states_) + keys_ * sizeof(Key) <= kMostBytes;
}

// Ends each piece that has all of its literals in this table.
Outline::TableId Outline::add_line(std::span<const Node> variables, bool backward) {
  for (const Node piece : id_range(0, network_->piece_count())) nodes_[piece].unread = end_of(network_->edges(piece));
  const TableId table = new_table();
  for (std::size_t index = 0; index < variables.size() && fits(); ++index) {
    const Node variable = variables[backward ? variables.size() - 1 - index : index];
    add_leaf(table, variable, true);
    for (const Network::Edge edge : network_->edges(variable)) {
      if (--nodes_[edge.to].unread == 0) end(table, edge.to);
    }
    width_ = std::max(width_, end_of(tables_[table].scope));
  }
  return table;
}

bool Outline::make_line(const Network& network, std::span<const Node> variables, bool from_both_ends, Meter& meter) {
  start(network, meter);
  is_line_ = true;
  for (const Node piece : id_range(0, network.piece_count())) give_field(piece);
  const std::size_t middle = from_both_ends ? variables.size() / 2 : variables.size();
  const TableId table = add_line(variables.first(middle), false);
  if (!from_both_ends || !fits()) return fits();
  const TableId other = add_line(variables.subspan(middle), true);
  if (!fits()) return false;
  add_table(table, other);
  while (!tables_[table].scope.empty()) end(table, tables_[table].scope.back().node);
  return fits();
}

}  // namespace lllcount::exact
