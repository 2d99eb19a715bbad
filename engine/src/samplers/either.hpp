// The failures of a circuit together with other constraints.
#pragma once

#include "samplers/sampler.hpp"

namespace lllcount::samplers {

// Karp and Luby's draw, kept if the constraint that it picks is the first that is violated. The circuit counts as the
// first of all; it is violated with `probability`, and `violate_circuit` draws from that. The component has no other
// opaque constraint.
Conditioner with_other_failures(const Component& component, ExtendedFloat probability, Conditioner violate_circuit,
                                const Runtime& runtime);

}  // namespace lllcount::samplers
