// Summing out the atoms that hang on one variable. If an atom's other variables occur nowhere else, and all match with
// chance q, it only multiplies the weight of its value of that variable by 1 - q.
#pragma once

#include <map>
#include <vector>

#include "analysis/problem.hpp"

namespace lllcount::lanes {

// P is e^-hazard times the P of the other constraints under the new weights.
struct Fringe {
  std::map<Variable, std::vector<double>> weights;
  double hazard = 0;
  std::size_t atoms = 0;
};

// Takes those atoms out of `needed`, but leaves at least one constraint.
Fringe sum_out_fringe(const Problem& problem, std::vector<bool>& needed);

}  // namespace lllcount::lanes
