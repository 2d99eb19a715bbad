// Correlation decay, which users know as the deterministic method, as the scheduler sees it.
#pragma once

#include "schedule/method.hpp"

namespace lllcount {

struct ExpansionCache;

// `cache` is shared by all that work on one problem, and may be built on the first call.
std::unique_ptr<CountingMethod> make_correlation_decay(const MethodContext& context,
                                                       std::function<ExpansionCache&()> cache);

}  // namespace lllcount
