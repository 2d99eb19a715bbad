// A variable's probabilities as ratios of counts, one for each value.
#pragma once

#include "queries/marginals/inquiry.hpp"

namespace lllcount::queries {

// By the options' method, for every open variable of the component. It uses up delta.
Existence divide_counts(const Component& component, Inquiry& inquiry);

}  // namespace lllcount::queries
