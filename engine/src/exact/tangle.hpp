// A test in linear time that spares the search for an order on large, well-connected networks.
#pragma once

#include "exact/incidence_graph.hpp"

namespace lllcount::exact {

// True only if no tree decomposition is narrow enough for a key. False says nothing.
bool is_tangled(const IncidenceGraph& graph, Meter& meter);

}  // namespace lllcount::exact
