// Exact marginals: by the derivatives of an arithmetic circuit, or by a count for each value.
#pragma once

#include "queries/marginals/inquiry.hpp"

namespace lllcount::queries {

// The connected components share `steps` by their size, and those that fit are finished. Returns the steps taken.
double find_exactly(const Component& open, double steps, Inquiry& inquiry);

}  // namespace lllcount::queries
