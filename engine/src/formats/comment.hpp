// Comments that change the count, and so cannot be skipped.
#pragma once

#include "formats/scanner.hpp"

namespace lllcount::formats {

enum class Directive {
  none,
  weight,           // c p weight
  weight_list,      // c weights
  show,             // c p show
  independent,      // c ind
  projected_type,   // c t pmc, c t pwmc
  unweighted_type,  // c t mc
};

// Reads a comment up to a directive's arguments, or all of it if it has none. Refuses what no format supports.
Directive read_comment(Scanner& scanner);

// Reads a comment in a format that has no directives.
void skip_comment(Scanner& scanner);

}  // namespace lllcount::formats
