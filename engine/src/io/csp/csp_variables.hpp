// The `domain` and `weights` statements of the csp format.
#pragma once

#include <span>

#include "io/header.hpp"
#include "model/variables.hpp"

namespace lllcount::io {

// Reads those statements, wherever they stand, and skips all others.
Variables read_csp_variables(const Reading& reading, const Header& header, std::span<const Range> pieces);

}  // namespace lllcount::io
