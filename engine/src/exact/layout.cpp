// From an outline to a plan. Going from the last join back, each node takes bits that are free where it ends, and keeps
// them in all the tables before. So a join never moves a field.
#include <algorithm>
#include <bit>

#include "exact/outline.hpp"
#include "model/kinds/rules.hpp"

namespace lllcount::exact {
namespace {

// A piece's state after one literal. Not for a table.
Key leaf_state(const Piece& piece, Lean lean, Value value) {
  if (piece.kind == Kind::atom) return value == lean ? 0 : 1;
  if (piece.kind == Kind::not_all_equal) return value + 1;
  return std::min<Key>(kinds::Threshold::score({0, lean}, value), Key{piece.bound} + 1);
}

}  // namespace

bool Outline::lay_out(Plan& plan) {
  meter_->charge(30 + 25 * joins_.size() + 4 * operands_.size() + 12 * endings_.size());
  plan.clear();
  plan.steps.resize(joins_.size());
  plan.meetings.swap(meetings_);
  joins_.back().position = end_of(joins_) - 1;
  return std::all_of(joins_.rbegin(), joins_.rend(), [&](const Join& join) { return lay_out(join, plan); });
}

bool Outline::lay_out(const Join& join, Plan& plan) {
  if (failure_bit(join.kept) == 0) return false;
  Key used = join.kept;
  Key variable_fields = join.variable_fields;
  for (std::uint32_t at = join.first_ending; at != kNone; at = endings_[at].next) {
    const Node node = endings_[at].entry.node;
    if (nodes_[node].has_field && !place(node, used)) return false;
    if (!network_->is_piece(node)) variable_fields |= nodes_[node].field.mask();
  }
  Key right = 0;
  Key both = 0;
  for (const Operand& operand : join.operands.in(operands_)) {
    right |= nodes_[operand.entry.node].field.mask();
    both |= operand.in_both ? nodes_[operand.entry.node].field.mask() : 0;
  }
  const Key left = (used & ~right) | both;
  plan.has_variable_fields = plan.has_variable_fields || variable_fields != 0;

  Step& step = plan.steps[join.position];
  step = {.shared = both & variable_fields,
          .left_failed = join.left == kNone ? 0 : failure_bit(left),
          .right_failed = join.leaf == kNone ? failure_bit(right) : 0,
          .failed = failure_bit(join.kept),
          .kept = join.kept,
          .variable_fields = join.variable_fields,
          .passed = join.kept & left & (variable_fields | ~both),
          .ticks = join.ticks,
          .size = join.size,
          .leaf = join.leaf,
          .first_leaf_key = end_of(plan.leaf_keys),
          .scores = {end_of(plan.scores), end_of(plan.scores)},
          .merges = {end_of(plan.merges), end_of(plan.merges)},
          .tests = {end_of(plan.tests), end_of(plan.tests)},
          .checks = {end_of(plan.checks), end_of(plan.checks)},
          .starts = join.left == kNone,
          .weighs = join.weighs};
  step.distinct = used == join.kept && both == step.shared && (join.leaf == kNone || nodes_[join.leaf].has_field);
  if (join.leaf != kNone) add_leaf_keys(join, plan);
  for (const Merger& merger : join.merges.in(merges_)) add_merge(merger, step, plan);
  for (std::uint32_t at = join.first_ending; at != kNone; at = endings_[at].next) {
    const Entry entry = endings_[at].entry;
    if (!network_->is_piece(entry.node)) continue;
    network_->piece(entry.node).kind == Kind::atom ? add_test(entry.node, step, plan) : add_check(entry, step, plan);
  }

  std::uint32_t position = join.position - 1;
  for (const auto& [earlier, fields] : {std::pair(join.right, right), std::pair(join.left, left)}) {
    if (earlier == kNone) continue;
    joins_[earlier].kept = fields;
    joins_[earlier].variable_fields = fields & variable_fields;
    joins_[earlier].position = std::exchange(position, position - joins_[earlier].size);
  }
  return true;
}

// Takes the lowest free bits that are enough. The sum of two scores needs a bit above them.
bool Outline::place(Node node, Key& used) {
  Field& field = nodes_[node].field;
  const int end = kKeyBits - (is_line_ && network_->piece(node).kind == Kind::atom ? 0 : 1);
  for (int shift = std::countr_one(used); shift + field.bits <= end; ++shift) {
    field.shift = static_cast<std::uint8_t>(shift);
    if ((used & field.mask()) != 0) continue;
    used |= field.mask();
    return true;
  }
  return false;
}

// The leaf's operands are in the order of its variable's edges.
void Outline::add_leaf_keys(const Join& join, Plan& plan) {
  const std::uint32_t values = network_->values(join.leaf);
  meter_->charge(std::uint64_t{values} * (1 + join.operands.size()));
  plan.leaf_keys.resize(plan.leaf_keys.size() + values, 0);
  const std::span<Key> keys = std::span(plan.leaf_keys).last(values);
  auto edge = network_->edges(join.leaf).begin();
  for (const Operand& operand : join.operands.in(operands_)) {
    const Node node = operand.entry.node;
    const unsigned shift = nodes_[node].field.shift;
    if (node == join.leaf) {
      for (const Value value : id_range(0, values)) keys[value] |= Key{value} << shift;
      continue;
    }
    while (edge->to != node) ++edge;
    const Piece& piece = network_->piece(node);
    if (piece.kind != Kind::table) {
      const auto lean = static_cast<Lean>(edge->value);
      for (const Value value : id_range(0, values)) keys[value] |= leaf_state(piece, lean, value) << shift;
      continue;
    }
    for (std::size_t row = 0; row < piece.bound; ++row) {
      keys[network_->cells(node)[row * piece.size + edge->value]] |= Key{row_states_[operand.entry.inside + row]}
                                                                     << shift;
    }
  }
}

// A score too low to ever pass the bound fails if the piece is negated. Otherwise it is raised to the highest such, so
// that all of those share a row.
void Outline::add_merge(const Merger& merger, Step& step, Plan& plan) {
  const Piece& piece = network_->piece(merger.result.node);
  const NodeState& state = nodes_[merger.result.node];
  if (piece.kind == Kind::not_all_equal || piece.kind == Kind::table) {
    plan.merges.push_back({piece.kind, piece.negated, state.field, merger.meetings});
    ++step.merges.last;
    step.pair_ticks += 2 + 3 * static_cast<std::uint32_t>(std::bit_width(merger.meetings.size()));
    return;
  }
  const auto shifted = [&](Key score) { return score << state.field.shift; };
  const Key outside = state.reach - merger.result.inside;
  const Key passing = Key{piece.bound} + 1;
  const Key hopeful = passing - std::min(passing, outside);  // The lowest score that can still pass the bound.
  plan.scores.push_back(piece.negated ? Plan::Score{state.field.mask(), shifted(hopeful), ~Key{0}, 0, shifted(passing)}
                                      : Plan::Score{state.field.mask(), 0, shifted(piece.bound),
                                                    shifted(std::max<Key>(hopeful, 1) - 1), shifted(passing)});
  ++step.scores.last;
  ++step.pair_ticks;
}

void Outline::add_test(Node atom, Step& step, Plan& plan) {
  const Key own = nodes_[atom].field.mask();
  Plan::Test test{own, 0};
  for (const Network::Edge edge : network_->edges(atom)) {
    if (!reads(atom, edge.to)) continue;
    test.mask |= nodes_[edge.to].field.mask();
    test.pattern |= Key{edge.value} << nodes_[edge.to].field.shift;
  }
  if (own != 0 && test.mask == own) {
    step.met |= own;
    return;
  }
  plan.tests.push_back(test);
  ++step.tests.last;
  ++step.pair_ticks;
}

void Outline::add_check(Entry entry, Step& step, Plan& plan) {
  const Piece& piece = network_->piece(entry.node);
  const Field field = nodes_[entry.node].field;
  Plan::Check check{piece.kind, piece.negated, field, piece.bound, {end_of(plan.reads), 0}, field.mask(), {}};
  for (const Network::Edge edge : network_->edges(entry.node)) {
    if (!reads(entry.node, edge.to)) continue;
    plan.reads.push_back({nodes_[edge.to].field, static_cast<Lean>(edge.value)});
    check.mask |= nodes_[edge.to].field.mask();
  }
  check.reads.last = end_of(plan.reads);
  if (piece.kind == Kind::table) add_patterns(entry, check, plan);
  plan.checks.push_back(check);
  ++step.checks.last;
  step.pair_ticks += 4 + check.reads.size() + 3 * static_cast<std::uint32_t>(std::bit_width(check.patterns.size()));
}

void Outline::add_patterns(Entry entry, Plan::Check& check, Plan& plan) {
  const Piece& piece = network_->piece(entry.node);
  const std::span<const std::uint16_t> cells = network_->cells(entry.node);
  meter_->charge(2 * cells.size() + 4 * std::uint64_t{piece.bound} * std::bit_width(piece.bound));
  check.patterns.first = end_of(plan.patterns);
  for (std::size_t row = 0; row < piece.bound; ++row) {
    Key pattern = nodes_[entry.node].has_field ? Key{row_states_[entry.inside + row]} << check.field.shift : 0;
    for (const Network::Edge edge : network_->edges(entry.node)) {
      if (reads(entry.node, edge.to))
        pattern |= Key{cells[row * piece.size + edge.value]} << nodes_[edge.to].field.shift;
    }
    plan.patterns.push_back(pattern);
  }
  check.patterns.last = end_of(plan.patterns);
  std::ranges::sort(check.patterns.in(plan.patterns));
}

}  // namespace lllcount::exact
