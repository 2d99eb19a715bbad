// Counting in strips, as the scheduler sees it.
#pragma once

#include "schedule/method.hpp"

namespace lllcount::strips {

std::unique_ptr<CountingMethod> make_method(const MethodContext& context);

}  // namespace lllcount::strips
