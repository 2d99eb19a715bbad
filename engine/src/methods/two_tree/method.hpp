// The randomized method: rounds of sampling, each of a size that a proved variance fixes.
#pragma once

#include "schedule/method.hpp"

namespace lllcount {

std::unique_ptr<CountingMethod> make_sampler(const MethodContext& context);

}  // namespace lllcount
