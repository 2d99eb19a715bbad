// Seeded random instances for property tests.
#pragma once

#include <cstddef>
#include <cstdint>
#include <lllcount/instance.hpp>

namespace lllcount::testing {

struct Shape {
  std::size_t variables = 10;
  std::size_t constraints = 6;
  std::size_t min_width = 2;
  std::size_t max_width = 4;
  std::size_t max_domain = 2;  // Each variable has from 2 to this many values.
  bool weighted = false;  // Weights are random, and a few are zero unless `skew` is set. Never all of a variable's.
  // If not 0, each variable's last value has about this weight beside 1 for the others, and it is mostly that value
  // that violates: probabilities are small although the instance is tiny. Not-all-equal is then left out.
  double skew = 0;
  bool monotone = false;   // Nogoods and at-most constraints name only each variable's last value.
  bool all_kinds = false;  // Not only nogoods, but every built-in kind.
  bool oracles = false;    // About a third of the constraints are callbacks, with no stated bound.
  std::size_t window = 0;  // If not 0, scopes come from a window of this many variables that slides along them all.
  // If not 0, a colouring: all variables have this many values, even but for `skew`, and all constraints are
  // not-all-equal.
  std::size_t colors = 0;
  // This many variables or constraints of a colouring tell some colours apart: by a weight, a domain or their kind.
  std::size_t blemishes = 0;
};

// The same instance for the same arguments, on every platform. No constraint names a variable twice.
Instance random_instance(std::uint64_t seed, const Shape& shape);

}  // namespace lllcount::testing
