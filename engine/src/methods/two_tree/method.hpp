// The randomized method: rounds of sampling, each of a size that a proved variance fixes.
#pragma once

#include "schedule/method.hpp"

namespace lllcount {

std::unique_ptr<CountingMethod> make_two_tree_method(const MethodContext& context);

}  // namespace lllcount
