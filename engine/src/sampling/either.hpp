// The failures of a circuit together with other constraints.
#pragma once

#include "sampling/route.hpp"

namespace lllcount::sampling {

// Karp and Luby's draw, kept if the constraint that it picks is the first that is violated. The circuit counts as the
// first of all; it is violated with `chance`, and `violate_circuit` draws from that. The part has no other oracle.
Conditioner with_other_failures(const Part& part, ConstraintId circuit, Wide chance, Conditioner violate_circuit,
                                const Runtime& runtime);

}  // namespace lllcount::sampling
