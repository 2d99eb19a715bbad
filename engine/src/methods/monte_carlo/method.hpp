// Plain sampling: of assignments, or by Karp and Luby of failures. It needs no witness.
#pragma once

#include "schedule/method.hpp"

namespace lllcount::monte_carlo {

std::unique_ptr<CountingMethod> make_method(const MethodContext& context);

}  // namespace lllcount::monte_carlo
