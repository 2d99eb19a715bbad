// Which gate is asked about, and in which order the definitions below it can be worked out.
#pragma once

#include "io/psa/model.hpp"

namespace lllcount::io::psa {

// Refuses a definition that depends on itself, anywhere in the model.
void refuse_cycles(const Model& model);

// The gate called `name`, or else the only one that no gate uses.
DefinitionId choose_top(const Model& model, const std::optional<std::string>& name);

// `top` and all that it depends on, each after what it uses.
std::vector<DefinitionId> reached_from(const Model& model, DefinitionId top);

}  // namespace lllcount::io::psa
