// Two-way annealing: runs down bound P from below, and runs up from exact starts bound it from above.
#pragma once

#include "schedule/method.hpp"

namespace lllcount::annealing {

std::unique_ptr<CountingMethod> make_method(const MethodContext& context);

}  // namespace lllcount::annealing
