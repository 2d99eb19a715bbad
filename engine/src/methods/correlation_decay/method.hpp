// The deterministic method, as the scheduler sees it.
#pragma once

#include "schedule/method.hpp"

namespace lllcount {

std::unique_ptr<CountingMethod> make_certifier(const MethodContext& context);

}  // namespace lllcount
