// A circuit of and-gates and voting gates with negated inputs, as one constraint: it is violated if its output is true.
#pragma once

#include <algorithm>
#include <cstdint>
#include <lllcount/instance.hpp>
#include <span>
#include <vector>

namespace lllcount {

// Its nodes are the constraint's Boolean variables, in the order of its scope, and then the gates.
struct Aig {
  using Wire = std::uint32_t;  // Twice a node, plus the value that the node must have for the wire to be true.

  std::size_t inputs = 0;
  std::vector<Wire> wires;               // Each gate's come from earlier nodes, and name none twice.
  std::vector<std::uint32_t> starts{0};  // Gate g has the wires [starts[g], starts[g + 1]).
  std::vector<std::uint32_t> needed;     // The wires of each gate that must be true; all of them for an and-gate.
  Wire output = 0;

  [[nodiscard]] std::size_t gates() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const Wire> wires_of(std::size_t gate) const {
    return std::span(wires).subspan(starts[gate], starts[gate + 1] - starts[gate]);
  }

  [[nodiscard]] bool evaluate(std::span<const Value> values) const {
    std::vector<Value> nodes(values.begin(), values.end());
    const auto is_true = [&](Wire wire) { return nodes[wire / 2] == wire % 2; };
    for (std::size_t gate = 0; gate < gates(); ++gate)
      nodes.push_back(std::ranges::count_if(wires_of(gate), is_true) >= needed[gate] ? 1 : 0);
    return is_true(output);
  }
};

}  // namespace lllcount
