// The passes of the analysis, in the order in which a Problem runs them. Each has a source file of its own.
#pragma once

#include <span>

#include "lll/problem.hpp"

namespace lllcount {

// Fills the problem's traits, but for their crowdings: what conditioning needs where not all constraints are nogoods.
void find_traits(Problem& problem, Runtime& runtime);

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

// The witness of the lopsided local lemma: x(c) = p(c) * lll_weight(c) < 1, with lll_weight(c) at least the product of
// 1 / (1 - x(d)) over the neighbours d that conflict with c. It proves r(c | E) <= x(c) for every E.
// Sets the LLL weights and their maxima, and which components have a witness. The others get plain LLL weights.
void find_witness(Problem& problem, const Survey& survey, Runtime& runtime);

// LLL weights for the components that have no witness. Whatever the other variables hold, the constraints on a variable
// rule out only some of its values, and that limits how likely the others become. They hold under any assignment.
void set_plain_lll_weights(Problem& problem, Runtime& runtime);

// The load is the largest, over the constraints c, of the sum of the probabilities within distance 2 of c.
// Gives each component an upper bound on its load, from the survey's figures alone.
void bound_load(Problem& problem, Runtime& runtime);

// Replaces those bounds by the loads themselves, if a sample says that this reads at most `budget` occurrences
// and is worth it.
void tighten_load(Problem& problem, double budget, Runtime& runtime);

}  // namespace lllcount
