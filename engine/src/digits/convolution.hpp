// The product of two long polynomials with small coefficients, in short tasks. GMP's takes one thread.
#pragma once

#include <cstdint>
#include <span>

#include "base/buffer.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::digits {

// With these limits, no coefficient of a product reaches the prime that it is computed modulo.
inline constexpr std::uint32_t kBase = 1'000'000;
inline constexpr std::size_t kLongestProduct = std::size_t{1} << 21U;

// Coefficients below kBase, the lowest first. The result has as many as both together, and then zeros.
Buffer<std::uint64_t> convolution(std::span<const std::uint32_t> a, std::span<const std::uint32_t> b, Runtime& runtime);

}  // namespace lllcount::digits
