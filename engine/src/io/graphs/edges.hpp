// What the readers of graphs and hypergraphs share.
#pragma once

#include "io/scanning/body.hpp"
#include "io/scanning/comment.hpp"

namespace lllcount::io {

// One variable for each vertex: its colour, or else whether it is in the set.
Variables vertices_of(const Reading& reading, const Header& header);

inline Variable read_vertex(Scanner& scanner, const Header& header) {
  scanner.pace();
  return variable_numbered(scanner.integer("a vertex"), scanner, header);
}

// Ends an edge whose vertices, each taken once, must not all have one colour.
void close_colored_edge(const Scanner& scanner, PieceBuilder& builder);

// Calls `read_line` at each line that is neither the header nor a comment.
template <class ReadLine>
void for_each_line(Scanner& scanner, const Header& header, const ReadLine& read_line) {
  scanner.allow_percent_comments();
  while (scanner.next_statement()) {
    if (skip_preamble(scanner, header)) continue;
    if (scanner.peek() == '%') {
      scanner.line();
    } else if (lower_case(scanner.peek()) == 'c') {
      skip_comment(scanner);
    } else {
      read_line();
    }
  }
}

}  // namespace lllcount::io
