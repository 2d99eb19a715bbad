// Plain sampling: of assignments, or by Karp and Luby of failures. It needs no witness.
#pragma once

#include "portfolio/contender.hpp"

namespace lllcount::plain {

std::unique_ptr<Contender> make_sampler(const Brief& brief);

}  // namespace lllcount::plain
