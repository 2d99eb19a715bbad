// Reading on a runtime of the caller's.
//
//   open -> unpack -> decode -> cut into pieces -> header -> pieces in parallel -> assemble
//
// The text of a pipe or an archive goes on arriving while its first pieces are parsed.
#pragma once

#include <cstdint>
#include <lllcount/files.hpp>

#include "model/limits.hpp"

namespace lllcount {

class Runtime;

// The sizes that reading works with. Tests shrink them, to meet every boundary with small inputs.
struct ReadSizes {
  std::size_t piece = std::size_t{256} << 10U;           // Bytes for one task; with its output they fit the L2 cache.
  std::size_t max_line = std::size_t{256} << 20U;        // Lines of clauses alone may be longer.
  std::uint64_t max_unpacked = std::uint64_t{4} << 30U;  // For text that is held in memory.
  std::size_t max_variables = kMaxVariables;
  std::size_t max_width = kMaxWidth;
  std::size_t max_literals = kMaxLiterals;
  std::size_t arrival = std::size_t{2} << 20U;  // Bytes that arrive while those before are parsed; at least 4096.
};

// As the public functions, but `runtime` stands in for options.resources.
Instance read_file(const std::filesystem::path& path, const ReadOptions& options, Runtime& runtime,
                   const ReadSizes& sizes = {});
Instance read_text(std::string_view content, const std::string& name, const ReadOptions& options, Runtime& runtime,
                   const ReadSizes& sizes = {});

}  // namespace lllcount
