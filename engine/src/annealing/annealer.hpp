// Two-way annealing: runs down bound P from below, and runs up from exact starts bound it from above.
#pragma once

#include "portfolio/contender.hpp"

namespace lllcount::annealing {

std::unique_ptr<Contender> make_annealer(const Brief& brief);

}  // namespace lllcount::annealing
