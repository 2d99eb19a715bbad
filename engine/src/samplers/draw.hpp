// Drawing from some components of a prepared instance.
#pragma once

#include <functional>
#include <lllcount/sample.hpp>

#include "prepared/component.hpp"
#include "samplers/demand.hpp"

namespace lllcount::samplers {

// `take` gets values for the prepared instance's variables, of which those outside the scope may be arbitrary, and
// returns whether it wants more. `report` is current at every moment. Throws Interrupted on a stop.
void draw(const Component& scope, const Demand& demand, const std::function<bool(std::span<const Value>)>& take,
          SampleReport& report);

}  // namespace lllcount::samplers
