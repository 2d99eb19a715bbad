// Exact counting, as the scheduler sees it.
#pragma once

#include "schedule/method.hpp"

namespace lllcount {

std::unique_ptr<CountingMethod> make_exact_contender(const MethodContext& context);

// Counts the components that take next to no time.
Turn glance_exactly(const Job& job, const Target& target);

}  // namespace lllcount
