// Fingerprints by which ranks check that they were given the same job. They catch mistakes, not forgeries.
#pragma once

#include <cstddef>
#include <cstdint>
#include <lllcount/instance.hpp>
#include <lllcount/options.hpp>
#include <optional>

namespace lllcount::mpi {

// Of the instance as it was read, so file names, comments and compression do not matter.
std::uint64_t digest_of(const Instance& instance);

// Of all that decides a result besides the instance. `constraint` is empty for a count.
std::uint64_t digest_of(const Options& options, std::optional<std::size_t> constraint);

}  // namespace lllcount::mpi
