// Where the text can be cut for parallel reading, and which line an offset is on.
#pragma once

#include <vector>

#include "io/reading.hpp"
#include "io/scanning/scanner.hpp"

namespace lllcount::io {

enum class Cuts : std::uint8_t {
  by_lines,   // Each piece begins a line.
  by_numbers  // Or begins with a number that has only numbers before it on its line.
};

// Two ways to cover the text with pieces of about sizes.piece bytes.
class Layout {
 public:
  explicit Layout(const Reading& reading) { catch_up(reading); }

  // Covers what has arrived. While more is to come, the last piece ends before the text does.
  void catch_up(const Reading& reading);

  [[nodiscard]] std::span<const Range> pieces(Cuts cuts) const {
    return cuts == Cuts::by_lines ? by_lines_ : by_numbers_;
  }

 private:
  std::vector<Range> by_lines_;
  std::vector<Range> by_numbers_;
  Offset seen_ = 0;
  bool only_numbers_ = true;  // On the line that is open there.
};

// The first file for kNowhere.
const File& file_at(const Reading& reading, Offset offset);

// Within its file, from 1; 0 for kNowhere. LF, CR and CRLF each end a line.
std::uint64_t line_at(const Reading& reading, Offset offset);

}  // namespace lllcount::io
