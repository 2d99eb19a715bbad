// Exact counting, as the scheduler sees it.
#pragma once

#include "portfolio/contender.hpp"

namespace lllcount {

std::unique_ptr<Contender> make_exact_contender(const Brief& brief);

// Counts the components that take next to no time.
Turn glance_exactly(const Job& job, const Target& target);

}  // namespace lllcount
