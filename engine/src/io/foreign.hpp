// Formats that people bring, and that are not read.
#pragma once

#include "io/bytes/text.hpp"

namespace lllcount::io {

// Refuses the text by its format's name, if the line at `offset`, which is no header, shows one.
void refuse_foreign_format(const Text& text, Offset offset);

}  // namespace lllcount::io
