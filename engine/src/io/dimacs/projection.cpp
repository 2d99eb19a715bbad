#include "io/dimacs/projection.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lllcount::io {
namespace {

std::string leaves_out(std::size_t variable) {
  return fmt::format("the projection leaves out variable {}", variable + 1);
}

// `announced` is where the file promises this list, if it does.
std::optional<Fault> check_list(const Header& header, std::span<const PieceProjection> pieces,
                                PieceProjection::List PieceProjection::*list, Offset announced) {
  Offset first_line = kNowhere;
  std::size_t listed = 0;
  for (const PieceProjection& piece : pieces) {
    first_line = std::min(first_line, (piece.*list).first_line);
    listed += (piece.*list).variables.size();
  }
  if (first_line == kNowhere && announced == kNowhere) return std::nullopt;

  // If a variable is missing, one of the first listed + 1 is.
  std::vector<bool> seen(std::min(header.variables, listed + 1));
  for (const PieceProjection& piece : pieces) {
    for (const Variable variable : (piece.*list).variables) {
      if (variable < seen.size()) seen[variable] = true;
    }
  }
  const auto missing = std::find(seen.begin(), seen.end(), false);
  if (missing == seen.end()) return std::nullopt;
  return Fault(first_line == kNowhere ? announced : first_line,
               leaves_out(static_cast<std::size_t>(missing - seen.begin())));
}

std::optional<Fault> check_hidden(std::span<const PieceProjection> pieces) {
  for (const PieceProjection& piece : pieces) {
    if (piece.hidden.variables.empty()) continue;
    return Fault(piece.hidden.first_variable, leaves_out(piece.hidden.variables.front()));
  }
  return std::nullopt;
}

}  // namespace

void PieceProjection::List::read(Scanner& scanner, const Header& header) {
  first_line = std::min(first_line, scanner.offset());
  while (!scanner.at_end() && !scanner.take_keyword("0")) {
    first_variable = std::min(first_variable, scanner.offset());
    variables.push_back(variable_numbered(scanner.integer("a variable"), scanner, header));
  }
  scanner.expect_end();
}

std::optional<Fault> partial_projection(const Header& header, std::span<const PieceProjection> pieces) {
  Offset announced = header.projected ? header.offset : kNowhere;
  for (const PieceProjection& piece : pieces) announced = std::min(announced, piece.announced);
  const bool has_independent = std::ranges::any_of(
      pieces, [](const PieceProjection& piece) { return piece.independent.first_line != kNowhere; });

  std::optional<Fault> fault = check_list(header, pieces, &PieceProjection::independent, kNowhere);
  keep_first(fault, check_list(header, pieces, &PieceProjection::shown, has_independent ? kNowhere : announced));
  keep_first(fault, check_list(header, pieces, &PieceProjection::optional, kNowhere));
  keep_first(fault, check_hidden(pieces));
  return fault;
}

}  // namespace lllcount::io
