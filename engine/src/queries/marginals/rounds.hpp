// The choice of method for the marginals of variables.
#pragma once

#include "queries/marginals/inquiry.hpp"

namespace lllcount::queries {

// Narrows the bounds by the methods that the options allow, in rounds with growing budgets, and finds out whether
// anything is counted.
void narrow_in_rounds(Inquiry& inquiry);

}  // namespace lllcount::queries
