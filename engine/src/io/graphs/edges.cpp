#include "io/graphs/edges.hpp"

#include <algorithm>

namespace lllcount::io {
namespace {

Variable vertex_of(Literal literal) { return literal.variable; }

// Moves the distinct vertices to the front and returns their number. An edge with no repeat keeps its order.
std::size_t gather_distinct(std::span<Literal> edge) {
  constexpr std::size_t kFewEnoughForPairs = 24;
  if (edge.size() <= kFewEnoughForPairs) {
    auto last = edge.begin();
    for (const Literal literal : edge) {
      if (std::find(edge.begin(), last, literal) == last) *last++ = literal;
    }
    return static_cast<std::size_t>(last - edge.begin());
  }
  std::vector<Literal> sorted(edge.begin(), edge.end());
  std::ranges::sort(sorted, {}, vertex_of);
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  if (sorted.size() < edge.size()) std::ranges::copy(sorted, edge.begin());
  return sorted.size();
}

}  // namespace

Variables vertices_of(const Reading& reading, const Header& header) {
  Variables variables;
  variables.add(header.variables, variables.intern(std::vector<double>(reading.options.colors.value_or(2), 1)));
  return variables;
}

void close_colored_edge(const Scanner& scanner, PieceBuilder& builder) {
  builder.keep_open_literals(gather_distinct(builder.open_literals()));
  builder.close(scanner, Kind::not_all_equal, 0);
}

}  // namespace lllcount::io
