// Merging twins: variables that occur in the same atoms and nowhere else, each always with one value. Only whether
// all of them have those values matters, so one Boolean variable can stand for them.
#pragma once

#include <span>

#include "model/indexed.hpp"
#include "model/rewrite.hpp"

namespace lllcount {

// A merged variable's chances are within this many roundoffs of the truth for each variable that went into it.
inline constexpr double kMergeRoundoffs = 16;

// The share of literals that merging would remove, estimated from a sample.
double twin_share(const Indexed& indexed);

// The constraints `ids`, which must be whole components, in that order. Twins are merged, and the variables are
// renumbered to follow the constraints. An index that is moved in is freed before the copy is made.
Rewritten merge_twins(Indexed indexed, std::span<const ConstraintId> ids, Runtime& runtime);

}  // namespace lllcount
