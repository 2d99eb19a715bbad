// An elimination as a list of operations, each of which joins two tables, and what an operation does to a pair of their
// rows.
//
// A table sums up a part of the graph. A row's key has a field for each node that links that part to the rest: a
// variable's value, or a constraint's state after the literals inside the part. A node's field has one place
// in all keys.
//
//   nogood           1 once it holds
//   at most, sum   the score, up to the bound plus 1
//   not all equal  1 plus the common value, or 0 once it holds
//   table          1 plus the first of its rows that agrees with the values, or 0 once it holds
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "exact/incidence_graph.hpp"

namespace lllcount::exact {

using Key = std::uint64_t;
inline constexpr unsigned kKeyBits = 64;

// In a table with these fields, the bit of the rows in which some constraint is not as it must be. No constraint has
// a state then. It is the top bit unless a nogood needs that, which only a plan without variables' fields allows.
inline Key failure_bit(Key fields) { return std::bit_floor(~fields); }

struct Field {
  std::uint8_t shift = 0;
  std::uint8_t bits = 0;

  [[nodiscard]] Key mask() const { return ((Key{1} << bits) - 1) << shift; }
  [[nodiscard]] Key of(Key key) const { return (key & mask()) >> shift; }
};

// Consecutive items of one of a plan's lists.
struct Run {
  std::uint32_t first = 0;
  std::uint32_t last = 0;

  [[nodiscard]] std::uint32_t size() const { return last - first; }
  template <class List>
  [[nodiscard]] auto in(List& list) const {
    return std::span(list.data() + first, size());
  }
};

template <class List>
std::uint32_t end_of(const List& list) {
  return static_cast<std::uint32_t>(list.size());
}

// The operations work on a stack of tables. The right table is a leaf, with a row for each value of one variable, or
// else the top of the stack. The left table is the next below, or else has one row that says nothing.
struct Operation {
  Key shared = 0;       // The variables of both tables, on which two rows must agree.
  Key met = 0;          // The nogoods that end here and have no other literal left.
  Key left_failed = 0;  // The failure bits of the three tables.
  Key right_failed = 0;
  Key failed = 0;
  Key left_fields = 0;
  Key right_fields = 0;
  Key kept = 0;             // The result's fields,
  Key variable_fields = 0;  // those of variables among them,
  Key passed = 0;           // and those that the left row alone decides.
  double steps = 0;         // An estimate from above, for this operation and all that lead to it,
  std::uint32_t size = 0;   // and the number of those operations, which are consecutive.
  Node leaf = kNone;
  std::uint32_t first_leaf_key = 0;
  Run scores;
  Run merges;
  Run tests;
  Run checks;
  std::uint32_t pair_work = 0;  // Instructions for its scores, merges, tests and checks; zero only if there are none.
  bool starts = false;          // There is no left table.
  bool weighs = false;          // The leaf carries its variable's weights. Just one of a variable's leaves does.
  bool distinct = false;        // No two pairs of rows have the same key, unless they fail.
  bool has_only_variables = false;  // No constraint has a field in either table.
};

struct Plan {
  // An at-most or sum constraint with a score in both tables. All numbers are shifted to its field.
  struct Score {
    Key mask;
    Key least;  // A sum outside these two fails,
    Key most;
    Key low;  // and one outside these two is as good as the nearer.
    Key high;
  };
  // A not-all-equal constraint or a table with a state in both tables.
  struct Merge {
    Summary summary;
    bool negated;
    Field field;
    Run meetings;
  };
  // For a table: two states that one of its rows has, and their merger.
  struct Meeting {
    std::uint64_t states;
    std::uint32_t merged;
  };
  // A nogood that is violated if the key has this pattern.
  struct Test {
    Key mask;
    Key pattern;
  };
  // Another constraint, all of whose literals are in its field, if it has one, or in `reads`.
  struct Check {
    Summary summary;
    bool negated;
    Field field;
    std::uint64_t bound;
    Run reads;
    Key mask;  // A table is violated if the key has one of its patterns.
    Run patterns;
  };
  struct Read {
    Field field;
    Polarity polarity;
  };

  void clear();

  // The key for two rows that agree on the shared variables.
  [[nodiscard]] Key joined(const Operation& operation, Key left, Key right) const {
    Key key = left | right;
    bool holds = ((~key & operation.met) | (left & operation.left_failed) | (right & operation.right_failed)) == 0;
    if (operation.pair_work == 0)
      return holds ? key & operation.kept : (key & operation.variable_fields) | operation.failed;
    for (const Score& score : operation.scores.in(scores)) {
      const Key sum = (left & score.mask) + (right & score.mask);
      holds &= sum - score.least <= score.most - score.least;
      key = (key & ~score.mask) | std::min(std::max(sum, score.low), score.high);
    }
    for (const Test& test : operation.tests.in(tests)) holds &= (key & test.mask) != test.pattern;
    if (operation.merges.size() + operation.checks.size() > 0 && holds)
      holds = others_allow(operation, left, right, key);
    return holds ? key & operation.kept : (key & operation.variable_fields) | operation.failed;
  }

  Buffer<Operation> operations;
  Buffer<Key> leaf_keys;
  Buffer<Score> scores;
  Buffer<Merge> merges;
  Buffer<Meeting> meetings;
  Buffer<Test> tests;
  Buffer<Check> checks;
  Buffer<Read> reads;
  Buffer<Key> patterns;
  bool has_variable_fields = false;

 private:
  bool others_allow(const Operation& operation, Key left, Key right, Key& key) const;
  [[nodiscard]] Key merged(const Merge& merge, Key left, Key right) const;
  [[nodiscard]] bool is_violated(const Check& check, Key key) const;
};

}  // namespace lllcount::exact
