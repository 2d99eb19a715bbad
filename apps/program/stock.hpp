// Memory for the large arrays of the process's one job. The first touch of a page stalls its thread, and with it all
// that wait for that thread. So all threads touch these pages together, and each stage reuses those of the last.
#pragma once

#include <cstddef>
#include <filesystem>
#include <lllcount/instance.hpp>
#include <lllcount/options.hpp>

namespace lllcount {
class Runtime;
}

namespace lllcount::cli::stock {

// About the least that a job takes while it reads the file, and afterwards.
std::size_t needed_for(const std::filesystem::path& file);
std::size_t needed_for(const Instance& instance);

// Does nothing for a small job, or where memory is short. Not safe beside another call.
void grow_to(std::size_t bytes, Runtime& runtime);
void grow_to(std::size_t bytes, const Resources& resources);

// These serve operator new. A block is aligned to 2 MiB. There is none if it is smaller than that, or there is no
// stock.
void* take(std::size_t bytes) noexcept;
// 0 unless `memory` was taken from here.
std::size_t size_of(const void* memory) noexcept;
void give_back(const void* memory) noexcept;

// Returns all to the system, once every block is back.
void clear();

}  // namespace lllcount::cli::stock
