// Where the text can be cut for parallel reading, and which line an offset is on.
#pragma once

#include <vector>

#include "formats/reading.hpp"
#include "formats/scanning/scanner.hpp"

namespace lllcount::formats {

// Two ways to cover the text with pieces of about sizes.piece bytes.
struct Layout {
  std::vector<Range> by_lines;    // Each begins a line.
  std::vector<Range> by_numbers;  // Or begins with a number that has only numbers before it on its line.
};

Layout lay_out(const Reading& reading);

// From 1; 0 for kNowhere. LF, CR and CRLF each end a line.
std::uint64_t line_at(const Reading& reading, Offset offset);

}  // namespace lllcount::formats
