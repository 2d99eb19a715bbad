// From an Open-PSA model to the circuit of one of its gates.
#pragma once

#include "io/psa/xml.hpp"

namespace lllcount::io::psa {

Instance read_tree(Reading& reading, std::span<const Element> roots);

}  // namespace lllcount::io::psa
