// The first statement of a file, which tells its format.
#pragma once

#include <span>

#include "io/reading.hpp"
#include "io/scanning/scanner.hpp"

namespace lllcount::io {

struct Header {
  Format format = Format::automatic;
  Offset offset = 0;
  std::size_t variables = 0;
  std::size_t constraints = 0;
  bool extra_numbers = false;
  bool literal_weights = false;  // `p wcnf`
  bool projected = false;        // `p pcnf`
  bool inequalities = false;     // `p cnf+`
  bool bare_edges = false;       // `p td`, `p ds`
  bool guessed = false;          // hMETIS, for want of any other header
  bool edge_weights = false;     // hMETIS
  bool vertex_weights = false;   // hMETIS
};

// Reads the first line that is no comment, weight or projection, and checks it against the options and the limits.
Header read_header(const Reading& reading, std::span<const Range> pieces);

// What a format calls its constraints: "clause", "term", "edge" or "constraint".
std::string_view constraint_noun(Format format);

// Moves past the header, or past a '%' comment above it, if the scanner is at one.
inline bool skip_preamble(Scanner& scanner, const Header& header) {
  if (scanner.offset() > header.offset) return false;
  if (scanner.offset() == header.offset) {
    scanner.skip_statement();
    return true;
  }
  if (scanner.peek() != '%') return false;
  scanner.line();
  return true;
}

[[noreturn]] void refuse_variable(const Scanner& scanner, const Header& header, std::int64_t number);

// The variable that the file calls `number`.
inline Variable variable_numbered(std::int64_t number, const Scanner& scanner, const Header& header) {
  const auto index = static_cast<std::uint64_t>(number - 1);
  if (index >= header.variables) refuse_variable(scanner, header, number);
  return static_cast<Variable>(index);
}

// Reads the rest of a 'p' line below the header, and refuses it unless it says the same.
void read_repeated_header(Scanner& scanner, const Header& header);

}  // namespace lllcount::io
