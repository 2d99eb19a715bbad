// The lines in which a preprocessor says what the count must be multiplied by.
#pragma once

#include <memory>

#include "io/scanning/scanner.hpp"
#include "model/multiplier.hpp"

namespace lllcount::io {

// Where the lines of one kind are. They are read at the end, as a number may be long and only one is needed.
struct MultiplierLines {
  Range first{kNowhere, kNowhere};  // What follows the word BY.
  Offset second = kNowhere;

  // Notes the rest of the scanner's line, and moves past it.
  void note(Scanner& scanner);
  // Adds the lines of later text.
  void append(const MultiplierLines& later);
};

// The product of what `c MUST MULTIPLY BY` and `c MUST SHIFT BY` say; null if there is neither. Throws a Fault.
std::shared_ptr<const Multiplier> read_multiplier(const Reading& reading, const MultiplierLines& factors,
                                                  const MultiplierLines& shifts);

}  // namespace lllcount::io
