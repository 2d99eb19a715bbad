// One reader for each family of formats. Each throws the first Fault of the text, or returns a body that has none.
#pragma once

#include "formats/body.hpp"
#include "formats/header.hpp"
#include "formats/layout.hpp"

namespace lllcount::formats {

struct Parsed {
  Variables variables;
  Body body;
};

// CNF, DNF and KNF.
Parsed read_dimacs(Reading& reading, const Header& header, const Layout& layout);

// PACE and hMETIS.
Parsed read_hypergraph(Reading& reading, const Header& header, const Layout& layout);

Parsed read_csp(Reading& reading, const Header& header, const Layout& layout);

}  // namespace lllcount::formats
