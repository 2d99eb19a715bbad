// One reader for each family of formats. Each throws the first Fault of the text, or returns a body that has none.
#pragma once

#include "io/header.hpp"
#include "io/scanning/body.hpp"
#include "io/scanning/layout.hpp"

namespace lllcount::io {

struct Parsed {
  System system;  // All but the constraints.
  Body body;
  void (*finish)(const Reading&,
                 System&) = nullptr;  // Turns the assembled lines into constraints, if they are none yet.
};

// CNF, DNF and KNF.
Parsed read_dimacs(Reading& reading, const Header& header, Layout& layout);

// PACE and hMETIS.
Parsed read_hypergraph(Reading& reading, const Header& header, Layout& layout);

// `p edge`, `p col`, `p td` and `p ds`.
Parsed read_graph(Reading& reading, const Header& header, Layout& layout);

Parsed read_csp(Reading& reading, const Header& header, Layout& layout);

}  // namespace lllcount::io
