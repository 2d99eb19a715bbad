#include <fmt/core.h>

#include "formats/comment.hpp"
#include "formats/readers.hpp"
#include "formats/weight.hpp"

namespace lllcount::formats {
namespace {

// A hitting set fails where no vertex of an edge is chosen, and a colouring where all have one colour.
void read_edge(Scanner& scanner, PieceBuilder& builder, const Header& header, const Variables& variables,
               bool coloring) {
  if (header.edge_weights) parse_weight(scanner.word(), scanner);
  do {
    builder.add(variable_numbered(scanner.integer("a vertex"), scanner, header), coloring ? kLeanMixed : 0);
  } while (!scanner.at_end());
  if (coloring) builder.check(scanner, variables, Kind::not_all_equal, 0);
  builder.close(scanner, coloring ? Kind::not_all_equal : Kind::atom, 0);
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

// Clauses or edges that have lost their 'p' line can pass for an hMETIS header.
[[noreturn]] void refuse(const Fault& fault, const Reading& reading, const Header& header) {
  if (header.format != Format::hmetis || reading.options.format == Format::hmetis) throw Fault(fault);
  throw Fault(fault.offset(), fmt::format("{} (read as hMETIS, since there is no 'p' header)", fault.what()));
}

}  // namespace

Parsed read_hypergraph(Reading& reading, const Header& header, const Layout& layout) {
  const std::optional<unsigned> colors = reading.options.colors;
  Parsed parsed;
  parsed.variables.add(header.variables, parsed.variables.intern(std::vector<double>(colors.value_or(2), 1)));

  const auto read_piece = [&](std::size_t /*index*/, Scanner& scanner, PieceBuilder& builder) {
    scanner.allow_percent_comments();
    while (scanner.next_statement()) {
      if (skip_preamble(scanner, header)) continue;
      if (scanner.peek() == '%') {
        scanner.line();
      } else if (lower_case(scanner.peek()) == 'c') {
        skip_comment(scanner);
      } else if (!scanner.at_number()) {
        refuse_statement(scanner, scanner.word(), "a vertex");
      } else if (header.vertex_weights && builder.complete()) {
        read_vertex_weight(scanner, builder, header);
      } else {
        read_edge(scanner, builder, header, parsed.variables, colors.has_value());
      }
    }
  };
  parsed.body = read_body(reading, header, layout.by_lines, read_piece);
  check_vertex_weights(reading, header, parsed.body);
  if (parsed.body.fault) refuse(*parsed.body.fault, reading, header);

  if (header.edge_weights || header.vertex_weights) {
    const std::string_view both = header.vertex_weights ? "edge and vertex" : "edge";
    reading.warnings.emplace_back(header.offset,
                                  fmt::format("the {} weights are not used", header.edge_weights ? both : "vertex"));
  }
  return parsed;
}

}  // namespace lllcount::formats
