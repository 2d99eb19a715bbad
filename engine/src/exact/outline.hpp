// An elimination before its keys are laid out: which tables are joined, where each node ends, and what that may cost.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/plan.hpp"

namespace lllcount::exact {

// What the tables hold. Only floats may be dense.
enum class Numbers : std::uint8_t { floats, integers, recorded };

// A constraint *reads* a variable that is eliminated after it from that variable's field. Its other literals
// come in through their variables' leaves, and add up in a field of its own. A node has a field only if that needs it.
class Outline {
 public:
  using TableId = std::uint32_t;

  // Both return false if the keys would need too many bits, or the plan too much memory.
  // Adds the variables one at a time to one table; or from both ends to two, which are then joined.
  bool make_path(const IncidenceGraph& graph, std::span<const Node> variables, bool from_both_ends, Meter& meter);
  // Bucket elimination, in this order of all nodes.
  bool make_tree(const IncidenceGraph& graph, std::span<const Node> order, Meter& meter);

  // Gives each field its place. False if some do not fit. It uses up the outline.
  bool lay_out(Plan& plan);

  // Estimates from above, which take no row to be ruled out.
  [[nodiscard]] double steps(Numbers numbers) const {
    return joins_.back().steps + (numbers == Numbers::integers ? digit_steps_
                                  : numbers == Numbers::floats ? -dense_savings_
                                                               : 0);
  }
  [[nodiscard]] double most_rows() const { return most_rows_; }
  // The most fields in the table that a node's turn leaves, and at least 1.
  [[nodiscard]] unsigned width() const { return width_; }

 private:
  struct NodeState {
    std::uint32_t rank = 0;
    std::uint32_t place = 0;     // In the marked table's scope, if it is there.
    std::uint32_t unread = 0;    // In a path, a constraint's literals that are in no table, or in another.
    std::uint32_t stamp = 0;     // The latest join that had this variable on its right, or saw this constraint.
    std::uint32_t seen = kNone;  // The latest node in whose bucket it was found.
    std::uint64_t reach = 0;     // The most that a constraint can score.
    double states = 0;
    Field field;
    bool has_field = false;
    bool done = false;  // A variable's weights are in some table; a constraint is checked in some join.
  };
  // A field of a table. For a threshold, `inside` is what its literals there can score; for a constraint that
  // is a table, where the states of its rows start in `row_states_`.
  struct Entry {
    Node node;
    std::uint64_t inside;
  };
  struct Table {
    std::vector<Entry> scope;
    std::uint32_t join = kNone;  // That made it.
    unsigned bits = 0;
    double assignments = 1;  // Of its variables' fields.
    double states = 1;       // Of its constraints' fields.
    double rows_each = 1;    // For one assignment.
    double bits_of_count = 0;
    TableId next = kNone;  // In its bucket.
  };
  struct Operand {
    Entry entry;
    bool in_both;
  };
  // A constraint other than a nogood that is in both tables of a join.
  struct Merger {
    Entry result;
    Run meetings;
  };
  // A node that ends in a join, or a constraint without a field that is checked there.
  struct Ending {
    Entry entry;
    std::uint32_t next;
  };
  struct Join {
    std::uint32_t left = kNone;
    std::uint32_t right = kNone;
    Node leaf = kNone;
    bool weighs = false;
    Run operands;  // The right table's scope.
    Run merges;
    std::uint32_t first_ending = kNone;
    std::uint32_t size = 1;
    std::uint32_t position = 0;  // Among the operations.
    double pairs = 0;
    double steps = 0;
    Key kept = 0;
    Key variable_fields = 0;
  };

  // outline.cpp: joining tables.
  void start(const IncidenceGraph& graph, Meter& meter);
  void give_field(Node node);
  TableId new_table();
  void mark(TableId table);
  [[nodiscard]] bool is_marked(Node node) const;
  void add_leaf(TableId table, Node variable, bool with_literals);
  void add_table(TableId left, TableId right);
  void add(TableId left, const Table& right, Join join);
  void widen(Table& table, Entry entry) const;
  void merge(Entry& left, Entry right);
  void end(TableId table, Node node);
  [[nodiscard]] bool fits() const;
  TableId add_path(std::span<const Node> variables, bool backward);

  // table_states.cpp: the states of constraints that are tables.
  std::uint64_t column_states(Node table, std::uint32_t column, std::uint32_t values);
  std::uint64_t merge_states(Node table, std::uint64_t left, std::uint64_t right);

  // buckets.cpp: bucket elimination.
  void rank(std::span<const Node> order);
  void eliminate(Node node);
  void find_missing(Node node);
  void want_variables(Node residual, Node bucket);
  void join_alike();
  void join_smallest();
  void check_early(TableId table);
  void file(TableId table);
  [[nodiscard]] bool reads(Node residual, Node variable) const { return nodes_[residual].rank < nodes_[variable].rank; }

  // layout.cpp
  bool lay_out(const Join& join, Plan& plan);
  bool place(Node node, Key& used);
  void add_leaf_keys(const Join& join, Plan& plan);
  void add_merge(const Merger& merger, Operation& operation, Plan& plan);
  void add_test(Node nogood, Operation& operation, Plan& plan);
  void add_check(Entry entry, Operation& operation, Plan& plan);
  void add_patterns(Entry entry, Plan::Check& check, Plan& plan);

  const IncidenceGraph* graph_ = nullptr;
  Meter* meter_ = nullptr;
  Buffer<NodeState> nodes_;
  std::vector<Table> tables_;
  std::vector<TableId> spare_tables_;
  TableId marked_ = kNone;
  Table leaf_;
  Buffer<Join> joins_;
  Buffer<Operand> operands_;
  Buffer<Ending> endings_;
  Buffer<Merger> merges_;
  Buffer<Plan::Meeting> meetings_;
  Buffer<std::uint32_t> row_states_;
  std::size_t keys_ = 0;  // That the plan will hold.
  bool is_path_ = false;
  bool too_wide_ = false;
  double digit_steps_ = 0;
  double dense_savings_ = 0;
  double most_rows_ = 0;
  unsigned width_ = 0;

  Buffer<TableId> buckets_;  // The first table that waits for each node.
  std::vector<TableId> bucket_;
  std::vector<Node> missing_;
};

}  // namespace lllcount::exact
