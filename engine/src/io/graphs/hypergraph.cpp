#include <fmt/format.h>

#include "base/hash.hpp"
#include "io/graphs/edges.hpp"
#include "io/readers.hpp"
#include "io/weight.hpp"

namespace lllcount::io {
namespace {

// A hitting set fails where no vertex of an edge is chosen, and a colouring where all have one colour.
void read_edge(Scanner& scanner, PieceBuilder& builder, const Header& header, bool coloring) {
  if (header.edge_weights) parse_weight(scanner.word(), scanner);
  do {
    builder.add(read_vertex(scanner, header), coloring ? kMixedPolarity : 0);
  } while (!scanner.at_end());
  coloring ? close_colored_edge(scanner, builder) : builder.close(scanner);
}

void read_vertex_weight(Scanner& scanner, PieceBuilder& builder, const Header& header) {
  if (builder.count_other_line() > header.variables) {
    scanner.fail("this line follows the last vertex weight; correct the header");
  }
  parse_weight(scanner.word(), scanner);
  if (!scanner.at_end()) scanner.fail("expected one vertex weight, as all declared edges are read; correct the header");
}

void check_vertex_weights(const Reading& reading, const Header& header, Body& body) {
  if (body.fault || !header.vertex_weights || body.total.other_lines == header.variables) return;
  body.fault = Fault(reading.text.size() - 1,
                     fmt::format("the file ends after {}, but the header calls for {}; it may be cut short",
                                 counted(body.total.other_lines, "vertex weight"), header.variables));
}

// METIS's header is VERTICES EDGES, and its line i lists the neighbours of vertex i. With FMT 1, a weight follows each.
bool reads_as_metis_graph(const Header& header, const Body& body) {
  if (!header.guessed || header.vertex_weights || body.total.literals == 0) return false;
  if (header.edge_weights) return body.total.literals + body.total.constraints == 4 * header.variables;
  if (body.total.literals != 2 * header.variables) return false;
  std::uint64_t imbalance = 0;  // Zero if each edge is listed from both ends.
  for (const Piece& piece : body.pieces) {
    for (std::size_t line = 0, i = 0; line < piece.ends.size(); ++line) {
      for (const std::uint64_t vertex = piece.before.constraints + line; i < piece.ends[line]; ++i) {
        const std::uint64_t neighbour = piece.literals[i].variable;
        if (neighbour == vertex) return false;
        imbalance += scramble(vertex << 32U | neighbour) - scramble(neighbour << 32U | vertex);
      }
    }
  }
  return imbalance == 0;
}

// Clauses or edges that have lost their 'p' line can pass for an hMETIS header.
[[noreturn]] void refuse(const Fault& fault, const Header& header) {
  if (!header.guessed) throw Fault(fault);
  throw Fault(
      fault.offset(),
      fmt::format("{} (read as hMETIS, since there is no 'p' header; METIS graphs are not supported)", fault.what()));
}

}  // namespace

Parsed read_hypergraph(Reading& reading, const Header& header, Layout& layout) {
  const bool coloring = reading.options.colors.has_value();
  const auto read_piece = [&](std::size_t /*index*/, Scanner& scanner, PieceBuilder& builder) {
    for_each_line(scanner, header, [&] {
      if (!scanner.at_number()) {
        builder.read_other_statement(scanner, scanner.word(), "a vertex");
      } else if (header.vertex_weights && builder.complete()) {
        read_vertex_weight(scanner, builder, header);
      } else {
        read_edge(scanner, builder, header, coloring);
      }
    });
  };
  Parsed parsed;
  parsed.system.variables = vertices_of(reading, header);
  parsed.body = read_body(reading, header, layout, Cuts::by_lines, read_piece);
  check_vertex_weights(reading, header, parsed.body);
  if (parsed.body.fault) refuse(*parsed.body.fault, header);

  if (reads_as_metis_graph(header, parsed.body)) {
    reading.warnings.emplace_back(header.offset,
                                  "this is read as an hMETIS hypergraph, but it also reads as a METIS graph; "
                                  "write a graph as 'p edge', or confirm the hypergraph by --format hmetis");
  }
  if (header.edge_weights || header.vertex_weights) {
    const std::string_view both = header.vertex_weights ? "edge and vertex" : "edge";
    reading.warnings.emplace_back(header.offset,
                                  fmt::format("the {} weights are not used", header.edge_weights ? both : "vertex"));
  }
  return parsed;
}

}  // namespace lllcount::io
