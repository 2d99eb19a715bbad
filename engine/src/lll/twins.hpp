// Merging twins: variables that occur in the same nogoods and nowhere else, each always with one value. Only whether
// all of them have those values matters, so one Boolean variable can stand for them.
#pragma once

#include <span>
#include <vector>

#include "lll/links.hpp"
#include "model/indexed.hpp"
#include "model/rewrite.hpp"

namespace lllcount {

// A merged variable's probabilities are within this many roundoffs of the truth for each variable that went into it.
inline constexpr double kMergeRoundoffs = 16;

// The share of literals that merging would remove, estimated from a sample.
double twin_share(const Indexed& indexed, Runtime& runtime);

// The variables of the merged system, each listed at the first constraint that it occurs in.
struct Twins {
  struct Leader {
    Variable variable;  // Flagged if it stands for several.
    DistributionId distribution;
  };
  Rows<Leader> leaders;
  std::vector<Variables> distributions;  // For each block of rows, the distributions that are new.
};

// Reading every occurrence list is the main cost where they are scattered, so this can find the links on its way.
Twins find_twins(const Indexed& indexed, Runtime& runtime, Links* links = nullptr);

// The constraints `ids`, which must be whole components, in that order. Twins are merged, and the variables are
// renumbered to follow the constraints.
Rewritten merge_twins(const System& source, Twins twins, std::span<const ConstraintId> ids, Runtime& runtime);

}  // namespace lllcount
