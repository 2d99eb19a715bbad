// From an Open-PSA model to the circuit of one of its gates.
#pragma once

#include "formats/psa/xml.hpp"

namespace lllcount::formats::psa {

Instance read_tree(Reading& reading, std::span<const Element> roots);

}  // namespace lllcount::formats::psa
