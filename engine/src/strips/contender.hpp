// Counting in strips, as the scheduler sees it.
#pragma once

#include "portfolio/contender.hpp"

namespace lllcount::strips {

std::unique_ptr<Contender> make_contender(const Brief& brief);

}  // namespace lllcount::strips
