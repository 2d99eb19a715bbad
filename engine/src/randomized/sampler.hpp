// The randomized method: rounds of sampling, each of a size that a proved variance fixes.
#pragma once

#include "portfolio/contender.hpp"

namespace lllcount {

std::unique_ptr<Contender> make_sampler(const Brief& brief);

}  // namespace lllcount
