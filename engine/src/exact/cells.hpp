// The inner loops of dense tables, in vector instructions. Their bits are the same on every processor.
#pragma once

#include <cstddef>
#include <span>

#include "base/extended_float.hpp"

namespace lllcount::exact {

struct Spread {
  double least = kInfinity;  // Of the cells that are not zero,
  double most = 0;           // of all,
  std::size_t filled = 0;    // and the number of the former.
};

void add_to_spread(std::span<const double> cells, Spread& spread);

// Adds left * unit * right to each of `sums`, or stores it there if it `is_first`.
void add_products(const double* left, double unit, const double* right, std::span<double> sums, bool is_first);

}  // namespace lllcount::exact
