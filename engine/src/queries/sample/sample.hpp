// The public sample(), with the choices that tests need, on a runtime of the caller's.
#pragma once

#include <lllcount/sample.hpp>

#include "samplers/route.hpp"

namespace lllcount {

SampleReport sample(const Instance& instance, std::span<const Setting> assumptions, const samplers::Demand& demand,
                    const std::function<void(const Draw&)>& take, Runtime& runtime);

}  // namespace lllcount
