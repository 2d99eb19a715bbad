// The deterministic method, as the scheduler sees it.
#pragma once

#include "portfolio/contender.hpp"

namespace lllcount {

std::unique_ptr<Contender> make_certifier(const Brief& brief);

}  // namespace lllcount
