// The failures of a circuit together with other constraints.
#pragma once

#include "samplers/route.hpp"

namespace lllcount::samplers {

// Karp and Luby's draw, kept if the constraint that it picks is the first that is violated. The circuit counts as the
// first of all; it is violated with `probability`, and `violate_circuit` draws from that. The part has no other oracle.
Conditioner with_other_failures(const Part& part, ConstraintId circuit, ExtendedFloat probability,
                                Conditioner violate_circuit, const Runtime& runtime);

}  // namespace lllcount::samplers
