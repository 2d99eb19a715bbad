// The engine's way into a Circuit.
#pragma once

#include <lllcount/circuit.hpp>

namespace lllcount {

class Runtime;

struct CircuitAccess {
  // From now on, making gates checks for a stop: one call may make millions. The runtime must outlive the circuit.
  static void heed_stops(Circuit& circuit, const Runtime& runtime);
};

}  // namespace lllcount
