// From a model to an instance. Each stage has a source file of its own.
#pragma once

#include <lllcount/circuit.hpp>
#include <span>

#include "io/psa/model.hpp"
#include "io/psa/xml.hpp"

namespace lllcount::io::psa {

// From an Open-PSA formula to gates of a circuit.
struct Formulas {
  Reading& reading;
  const Model& model;
  Circuit& circuit;
  std::span<const Circuit::Signal> signals;  // By definition. Those of the events in a formula must be set.

  [[nodiscard]] Circuit::Signal signal_of(Element formula, const Definition& gate) const;
};

// Refuses a definition that depends on itself, anywhere in the model.
void refuse_cycles(const Model& model);

// The gate called `name`, or else the only one that no gate uses.
DefinitionId choose_top(const Model& model, const std::optional<std::string>& name);

// `top` and all that it depends on, each after what it uses.
std::vector<DefinitionId> reached_from(const Model& model, DefinitionId top);

// From an Open-PSA model to the circuit of one of its gates.
Instance read_tree(Reading& reading, std::span<const Element> roots);

// From the cut sets in a report of SCRAM's to a DNF.
Instance read_report(Reading& reading, Element root);

}  // namespace lllcount::io::psa
