// Checking constraints before they enter a System. Each check throws InvalidArgument, with a message that numbers the
// variables from `first_variable_number`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "model/system.hpp"

namespace lllcount {

// The variable exists.
void check_variable(Variable variable, const Variables& variables, unsigned first_variable_number = 0);

// The variable exists and has the value, which therefore fits a Literal.
void check_setting(Setting setting, const Variables& variables, unsigned first_variable_number = 0);

// Its variables exist and differ (in a nogood too), its values lie in their domains, only a nogood is empty, and it is
// within the limits of its kind. Near-linear in its size.
void check_constraint(const Constraint& constraint, const Variables& variables, unsigned first_variable_number = 0);

// The payload of a table with these rows of `width` values each, in any order and with repeats.
std::shared_ptr<const Payload> make_table(std::vector<std::uint16_t> rows, std::size_t width);

}  // namespace lllcount
