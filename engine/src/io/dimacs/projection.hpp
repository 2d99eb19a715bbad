// Projections, which are accepted only where they change nothing.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/header.hpp"

namespace lllcount::io {

// What one piece says about projection.
struct PieceProjection {
  struct List {
    Offset first_line = kNowhere;
    Offset first_variable = kNowhere;
    std::vector<Variable> variables;

    // Reads the variables after a line's keywords.
    void read(Scanner& scanner, const Header& header);
  };

  List shown;                   // c p show, vp, cr
  List optional;                // c p optshow
  List hidden;                  // c p exist
  List independent;             // c ind
  Offset announced = kNowhere;  // c t pmc
};

// The complaint about a projection that leaves out a variable.
std::optional<Fault> partial_projection(const Header& header, std::span<const PieceProjection> pieces);

}  // namespace lllcount::io
