// A variable's probabilities as ratios of counts, one for each value.
#pragma once

#include "queries/marginals/part.hpp"

namespace lllcount::marginal_query {

// By the options' method, for every open variable of the part. It uses up delta. If a count falls short, `report` gets
// its reason; it also gets the effort, and the method if that samples.
Existence divide_counts(const Part& part, const Options& options, Ledger& ledger, Report& report, Runtime& runtime);

}  // namespace lllcount::marginal_query
