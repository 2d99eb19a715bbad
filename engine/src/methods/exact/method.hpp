// Exact counting, as the scheduler sees it.
#pragma once

#include "schedule/method.hpp"

namespace lllcount {

std::unique_ptr<CountingMethod> make_exact_method(const MethodContext& context);

}  // namespace lllcount
