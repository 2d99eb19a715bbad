#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "io/graphs/edges.hpp"
#include "io/readers.hpp"
#include "io/weight.hpp"

namespace lllcount::io {
namespace {

// The first lines of a piece that call for a warning.
struct GraphNotes {
  Offset vertex_weight = kNowhere;
  Offset loop = kNowhere;
};

// A set fails to be independent where it has both ends of an edge. The lower end comes first, so that an edge that is
// listed in both directions is seen to be a duplicate.
void read_edge(Scanner& scanner, PieceBuilder& builder, const Header& header, bool coloring, GraphNotes& notes) {
  const Variable one = read_vertex(scanner, header);
  const Variable other = read_vertex(scanner, header);
  scanner.expect_end();
  if (one == other) notes.loop = std::min(notes.loop, scanner.offset());
  for (const Variable end : {std::min(one, other), std::max(one, other)})
    builder.add(end, coloring ? kMixedPolarity : 1);
  coloring ? close_colored_edge(scanner, builder) : builder.close(scanner);
}

void read_vertex_weight(Scanner& scanner, const Header& header, GraphNotes& notes) {
  notes.vertex_weight = std::min(notes.vertex_weight, scanner.offset());
  read_vertex(scanner, header);
  parse_weight(scanner.word(), scanner);
  scanner.expect_end();
}

// These lines of DIMACS say how a graph was made: a parameter, a geometry, and a vertex's place. All edges are listed.
bool take_descriptor(Scanner& scanner) {
  return scanner.take_keyword("x") || scanner.take_keyword("d") || scanner.take_keyword("v");
}

void warn(Reading& reading, const Header& header, std::span<const GraphNotes> notes) {
  const Offset weight = std::ranges::min(notes, {}, &GraphNotes::vertex_weight).vertex_weight;
  if (weight != kNowhere) reading.warnings.emplace_back(weight, "the vertex weights are not used");
  const Offset loop = std::ranges::min(notes, {}, &GraphNotes::loop).loop;
  if (loop == kNowhere || header.format == Format::ds) return;
  reading.warnings.emplace_back(loop, reading.options.colors
                                          ? "this edge is a loop, so no colouring is proper"
                                          : "this edge is a loop, so no independent set has its vertex");
}

// Replaces the edges by one constraint for each vertex: a set fails to dominate it by having neither it nor a
// neighbour.
void close_neighbourhoods(const Reading& reading, System& system) {
  constexpr std::size_t kEndsBetweenStops = std::size_t{1} << 16U;
  const Buffer<Literal> ends = std::move(system.literals);
  const std::size_t vertices = system.variables.size();
  Buffer<std::uint32_t>& starts = system.starts;
  starts.assign(vertices + 1, 1);
  starts.back() = 0;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    if (i % kEndsBetweenStops == 0) reading.runtime.check_stop();
    ++starts[ends[i].variable];
  }
  if (const auto widest = std::ranges::max_element(starts); *widest > reading.sizes.max_width) {
    throw Fault(kNowhere, fmt::format("vertex {} and its neighbours are past the limit of {} variables in a constraint",
                                      widest - starts.begin() + 1, reading.sizes.max_width));
  }
  // Each constraint is filled from its end, which leaves `starts` at its start.
  std::inclusive_scan(starts.begin(), starts.end(), starts.begin());
  system.literals = Buffer<Literal>(starts.back());
  for (std::size_t i = ends.size(); i-- > 0;) {
    if (i % kEndsBetweenStops == 0) reading.runtime.check_stop();
    system.literals[--starts[ends[i].variable]] = {ends[i ^ 1U].variable, 0};
  }
  for (Variable vertex = 0; vertex < vertices; ++vertex) {
    if (vertex % kEndsBetweenStops == 0) reading.runtime.check_stop();
    system.literals[--starts[vertex]] = {vertex, 0};
  }
}

}  // namespace

Parsed read_graph(Reading& reading, const Header& header, Layout& layout) {
  const bool coloring = reading.options.colors.has_value();
  const bool bare_edges = header.bare_edges;
  std::vector<GraphNotes> notes;
  const auto read_piece = [&](std::size_t index, Scanner& scanner, PieceBuilder& builder) {
    for_each_line(scanner, header, [&] {
      if (bare_edges ? scanner.at_number() : scanner.take_exactly("e ") || scanner.take_keyword("e")) {
        read_edge(scanner, builder, header, coloring, notes[index]);
      } else if (!bare_edges && scanner.take_keyword("n")) {
        read_vertex_weight(scanner, header, notes[index]);
      } else if (!bare_edges && take_descriptor(scanner)) {
        scanner.line();
      } else {
        builder.read_other_statement(scanner, scanner.word(), bare_edges ? "two vertices" : "'e' and two vertices");
      }
    });
  };
  Parsed parsed;
  parsed.system.variables = vertices_of(reading, header);
  parsed.body =
      read_body(reading, header, layout, Cuts::by_lines, read_piece, [&](std::size_t count) { notes.resize(count); });
  if (parsed.body.fault) throw Fault(*parsed.body.fault);
  warn(reading, header, notes);
  if (header.format == Format::ds) parsed.finish = close_neighbourhoods;
  return parsed;
}

}  // namespace lllcount::io
