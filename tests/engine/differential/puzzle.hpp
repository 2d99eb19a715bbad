// Tiny instances as plain data, with their answers by brute force. Nothing here knows more than the public API.
#pragma once

#include <cstdint>
#include <lllcount/instance.hpp>
#include <vector>

namespace lllcount::testing {

// One call that adds a constraint.
struct Rule {
  enum class Call { clause, forbid, at_most, sum_at_most, not_all_equal, forbid_tuples, oracle };

  Call call = Call::clause;
  std::vector<Variable> scope;
  // What is forbidden, with one value for each place of the scope. The first three calls use only the first tuple.
  std::vector<std::vector<Value>> tuples;
  std::size_t bound = 0;
};

struct Puzzle {
  std::vector<std::vector<double>> weights;  // For each variable and value.
  std::vector<Rule> rules;
  bool counts_failures = false;
  std::vector<Setting> assumptions = {};
};

// Kinds are mixed, and weights range from equal to a ratio of 1e60. The same on every platform.
Puzzle random_puzzle(std::uint64_t seed);

// The same with one to three assumptions, which now and then repeat or contradict each other.
Puzzle with_assumptions(Puzzle puzzle, std::uint64_t seed);

// The same puzzle with its variables, scopes and, where that keeps the meaning, values shuffled, and its rules
// reversed.
Puzzle relabelled(const Puzzle& puzzle, std::uint64_t seed);

// Before each variable come `padding` unused ones of ten values.
Instance instance_of(const Puzzle& puzzle, std::size_t padding = 0);

// For that instance.
std::vector<Setting> assumptions_of(const Puzzle& puzzle, std::size_t padding = 0);

// Total weights of the assignments that agree with the assumptions. None is found by subtraction.
struct Solution {
  long double holding = 0;
  long double failing = 0;
  std::vector<long double> violating;                  // For each rule.
  std::vector<long double> violating_only;             // For each rule, while all the others hold.
  std::vector<std::vector<long double>> counted_with;  // For each variable and value.

  [[nodiscard]] long double total() const { return holding + failing; }
};

Solution solve_by_brute_force(const Puzzle& puzzle);

}  // namespace lllcount::testing
