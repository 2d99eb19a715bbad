// Fault trees in the Open-PSA Model Exchange Format.
//
//   XML -> definitions and names -> the top gate and what it reaches -> numbers and formulas -> circuit
#pragma once

#include "io/reading.hpp"

namespace lllcount::io {

// Whether the text begins with a tag.
bool looks_like_xml(const Text& text);

// Reads a model from all the files of the reading, or a report of cut sets from its only one. Throws a Fault.
Instance read_open_psa(Reading& reading);

}  // namespace lllcount::io
