// From an Open-PSA formula to gates of a circuit.
#pragma once

#include <lllcount/circuit.hpp>
#include <span>

#include "io/psa/model.hpp"

namespace lllcount::io::psa {

struct Formulas {
  Reading& reading;
  const Model& model;
  Circuit& circuit;
  std::span<const Circuit::Signal> signals;  // By definition. Those of the events in a formula must be set.

  [[nodiscard]] Circuit::Signal signal_of(Element formula, const Definition& gate) const;
};

}  // namespace lllcount::io::psa
