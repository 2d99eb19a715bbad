// From an outline to a plan. Going from the last join back, each node takes bits that are free where it ends, and keeps
// them in all the tables before. So a join never moves a field.
#include <algorithm>
#include <bit>

#include "exact/outline.hpp"
#include "model/kinds/rules.hpp"

namespace lllcount::exact {
namespace {

// A constraint's state after one literal. Not for a table.
Key leaf_state(const ResidualConstraint& residual, Polarity polarity, Value value) {
  switch (summary_of(residual.kind)) {
    case Summary::flag:
      return value == polarity ? 0 : 1;
    case Summary::score:
      return std::min<Key>(kinds::Threshold::score({0, polarity}, value), Key{residual.bound} + 1);
    case Summary::common_value:
      return value + 1;
    case Summary::rows:
      break;
  }
  throw std::logic_error("a table's states are numbered by its rows");
}

}  // namespace

bool Outline::lay_out(Plan& plan) {
  meter_->charge(6, 5, joins_.size());
  meter_->charge(0.8, operands_.size());
  meter_->charge(2.4, endings_.size());
  plan.clear();
  plan.operations.resize(joins_.size());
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
    if (!graph_->is_residual(node)) variable_fields |= nodes_[node].field.mask();
  }
  Key right = 0;
  Key both = 0;
  for (const Operand& operand : join.operands.in(operands_)) {
    right |= nodes_[operand.entry.node].field.mask();
    both |= operand.in_both ? nodes_[operand.entry.node].field.mask() : 0;
  }
  const Key left = (used & ~right) | both;
  plan.has_variable_fields = plan.has_variable_fields || variable_fields != 0;

  Operation& operation = plan.operations[join.position];
  operation = {.shared = both & variable_fields,
               .left_failed = join.left == kNone ? 0 : failure_bit(left),
               .right_failed = join.leaf == kNone ? failure_bit(right) : 0,
               .failed = failure_bit(join.kept),
               .left_fields = left,
               .right_fields = right,
               .kept = join.kept,
               .variable_fields = join.variable_fields,
               .passed = join.kept & left & (variable_fields | ~both),
               .steps = join.steps,
               .size = join.size,
               .leaf = join.leaf,
               .first_leaf_key = end_of(plan.leaf_keys),
               .scores = {end_of(plan.scores), end_of(plan.scores)},
               .merges = {end_of(plan.merges), end_of(plan.merges)},
               .tests = {end_of(plan.tests), end_of(plan.tests)},
               .checks = {end_of(plan.checks), end_of(plan.checks)},
               .starts = join.left == kNone,
               .weighs = join.weighs,
               .has_only_variables = used == variable_fields};
  operation.distinct =
      used == join.kept && both == operation.shared && (join.leaf == kNone || nodes_[join.leaf].has_field);
  if (join.leaf != kNone) add_leaf_keys(join, plan);
  for (const Merger& merger : join.merges.in(merges_)) add_merge(merger, operation, plan);
  for (std::uint32_t at = join.first_ending; at != kNone; at = endings_[at].next) {
    const Entry entry = endings_[at].entry;
    if (!graph_->is_residual(entry.node)) continue;
    graph_->residual(entry.node).kind == Kind::nogood ? add_test(entry.node, operation, plan)
                                                      : add_check(entry, operation, plan);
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
  const int end = kKeyBits - (is_path_ && graph_->residual(node).kind == Kind::nogood ? 0 : 1);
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
  const std::uint32_t values = graph_->values(join.leaf);
  meter_->charge(0.2, std::uint64_t{values} * (1 + join.operands.size()));
  plan.leaf_keys.resize(plan.leaf_keys.size() + values, 0);
  const std::span<Key> keys = std::span(plan.leaf_keys).last(values);
  auto edge = graph_->edges(join.leaf).begin();
  for (const Operand& operand : join.operands.in(operands_)) {
    const Node node = operand.entry.node;
    const unsigned shift = nodes_[node].field.shift;
    if (node == join.leaf) {
      for (const Value value : id_range(0, values)) keys[value] |= Key{value} << shift;
      continue;
    }
    while (edge->to != node) ++edge;
    const ResidualConstraint& residual = graph_->residual(node);
    if (!residual.has_rows()) {
      const auto polarity = static_cast<Polarity>(edge->value);
      for (const Value value : id_range(0, values)) keys[value] |= leaf_state(residual, polarity, value) << shift;
      continue;
    }
    for (std::size_t row = 0; row < residual.bound; ++row) {
      keys[graph_->cells(node)[row * residual.size + edge->value]] |= Key{row_states_[operand.entry.inside + row]}
                                                                      << shift;
    }
  }
}

// A score too low to ever pass the bound fails if the constraint is negated. Otherwise it is raised to the
// highest such, so that all of those share a row.
void Outline::add_merge(const Merger& merger, Operation& operation, Plan& plan) {
  const ResidualConstraint& residual = graph_->residual(merger.result.node);
  const NodeState& state = nodes_[merger.result.node];
  switch (summary_of(residual.kind)) {
    case Summary::flag:  // Flags are joined by a bitwise or, with no merge.
    case Summary::score:
      break;
    case Summary::common_value:
    case Summary::rows:
      plan.merges.push_back({summary_of(residual.kind), residual.negated, state.field, merger.meetings});
      ++operation.merges.last;
      operation.pair_work += 2 + 3 * static_cast<std::uint32_t>(std::bit_width(merger.meetings.size()));
      return;
  }
  const auto shifted = [&](Key score) { return score << state.field.shift; };
  const Key outside = state.reach - merger.result.inside;
  const Key passing = Key{residual.bound} + 1;
  const Key hopeful = passing - std::min(passing, outside);  // The lowest score that can still pass the bound.
  plan.scores.push_back(residual.negated
                            ? Plan::Score{state.field.mask(), shifted(hopeful), ~Key{0}, 0, shifted(passing)}
                            : Plan::Score{state.field.mask(), 0, shifted(residual.bound),
                                          shifted(std::max<Key>(hopeful, 1) - 1), shifted(passing)});
  ++operation.scores.last;
  ++operation.pair_work;
}

void Outline::add_test(Node nogood, Operation& operation, Plan& plan) {
  const Key own = nodes_[nogood].field.mask();
  Plan::Test test{own, 0};
  for (const IncidenceGraph::Edge edge : graph_->edges(nogood)) {
    if (!reads(nogood, edge.to)) continue;
    test.mask |= nodes_[edge.to].field.mask();
    test.pattern |= Key{edge.value} << nodes_[edge.to].field.shift;
  }
  if (own != 0 && test.mask == own) {
    operation.met |= own;
    return;
  }
  plan.tests.push_back(test);
  ++operation.tests.last;
  ++operation.pair_work;
}

void Outline::add_check(Entry entry, Operation& operation, Plan& plan) {
  const ResidualConstraint& residual = graph_->residual(entry.node);
  const Field field = nodes_[entry.node].field;
  Plan::Check check{summary_of(residual.kind), residual.negated, field, residual.bound,
                    {end_of(plan.reads), 0},   field.mask(),     {}};
  for (const IncidenceGraph::Edge edge : graph_->edges(entry.node)) {
    if (!reads(entry.node, edge.to)) continue;
    plan.reads.push_back({nodes_[edge.to].field, static_cast<Polarity>(edge.value)});
    check.mask |= nodes_[edge.to].field.mask();
  }
  check.reads.last = end_of(plan.reads);
  if (residual.has_rows()) add_patterns(entry, check, plan);
  plan.checks.push_back(check);
  ++operation.checks.last;
  operation.pair_work += 4 + check.reads.size() + 3 * static_cast<std::uint32_t>(std::bit_width(check.patterns.size()));
}

void Outline::add_patterns(Entry entry, Plan::Check& check, Plan& plan) {
  const ResidualConstraint& residual = graph_->residual(entry.node);
  const std::span<const std::uint16_t> cells = graph_->cells(entry.node);
  meter_->charge(0.4, cells.size());
  meter_->charge(0.8, std::uint64_t{residual.bound} * std::bit_width(residual.bound));
  check.patterns.first = end_of(plan.patterns);
  for (std::size_t row = 0; row < residual.bound; ++row) {
    Key pattern = nodes_[entry.node].has_field ? Key{row_states_[entry.inside + row]} << check.field.shift : 0;
    for (const IncidenceGraph::Edge edge : graph_->edges(entry.node)) {
      if (reads(entry.node, edge.to))
        pattern |= Key{cells[row * residual.size + edge.value]} << nodes_[edge.to].field.shift;
    }
    plan.patterns.push_back(pattern);
  }
  check.patterns.last = end_of(plan.patterns);
  std::ranges::sort(check.patterns.in(plan.patterns));
}

}  // namespace lllcount::exact
