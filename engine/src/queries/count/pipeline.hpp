// The public functions, on a runtime of the caller's: one that spans processes, or that profiles the task graph.
// They ignore `options.resources`.
#pragma once

#include <lllcount/count.hpp>

#include "runtime/runtime.hpp"

namespace lllcount {

Result count(const Instance& instance, const Options& options, Runtime& runtime);
Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options, Runtime& runtime);

}  // namespace lllcount
