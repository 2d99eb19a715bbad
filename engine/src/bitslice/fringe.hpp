// Summing out the nogoods that hang on one variable. If a nogood's other variables occur nowhere else, and all match
// with probability q, it only multiplies the weight of its value of that variable by 1 - q.
#pragma once

#include <map>
#include <vector>

#include "lll/problem.hpp"

namespace lllcount::bitslice {

// P is e^-negative log probability times the P of the other constraints under the new weights.
struct Fringe {
  std::map<Variable, std::vector<double>> weights;
  double neg_log = 0;
  std::size_t nogoods = 0;
};

// Takes those nogoods out of `needed`, but leaves at least one constraint.
Fringe sum_out_fringe(const Problem& problem, std::vector<bool>& needed);

}  // namespace lllcount::bitslice
