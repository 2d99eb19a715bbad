// One pass over every constraint's neighbours.
#pragma once

#include <span>

#include "lll/problem.hpp"

namespace lllcount {

// What the search for a witness needs from the survey.
struct Survey {
  Buffer<float> conflict_masses;  // At least the sum of the probabilities of the conflicting neighbours.
  double max_conflict_mass = 0;
  double visits_per_literal = kInfinity;

  // Whether a constraint has too many neighbours to list them, and gets the bounds of VariableSums.
  [[nodiscard]] bool is_crowded(const Local& local) const { return local.visits > visits_per_literal * local.width; }
};

// Fills the problem's locals but for their LLL weights, its neighbour masses, its degrees and its components' sums. All
// neighbours are listed if that reads at most `budget` occurrences beyond a fixed number for each literal.
Survey survey_neighbourhoods(Problem& problem, std::span<const double> probabilities, double budget, Runtime& runtime);

}  // namespace lllcount
