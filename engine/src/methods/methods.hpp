// The counting methods, as the scheduler sees them. A new one has a folder here, and a line in
// queries/count/roster.cpp. A public name also goes into `Method`, `kMethods` of the program, and inspect's verdicts.
#pragma once

#include "schedule/method.hpp"

namespace lllcount {

struct ExpansionCache;

using MakeMethod = std::unique_ptr<CountingMethod>(const MethodContext&);

MakeMethod make_exact_method;
MakeMethod make_strips;
// What users know as the deterministic method. All that work on one problem share the cache, which a call may build.
std::unique_ptr<CountingMethod> make_correlation_decay(const MethodContext& context,
                                                       std::function<ExpansionCache&()> cache);
// The randomized method: rounds of sampling, each of a size that a proved variance fixes.
MakeMethod make_two_tree_method;
// Plain sampling: of assignments, or by Karp and Luby of failures. It needs no witness.
MakeMethod make_monte_carlo;
// Runs down bound P from below, and runs up from exact starts bound it from above.
MakeMethod make_annealing;

}  // namespace lllcount
