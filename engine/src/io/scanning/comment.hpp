// Comments that change the count, and so cannot be skipped.
#pragma once

#include "io/scanning/scanner.hpp"

namespace lllcount::io {

enum class Directive {
  none,
  weight,                   // c p weight
  near_weight,              // c weight 1 0.5, and the like: a comment, but hardly meant as one
  weight_list,              // c weights
  show,                     // c p show, cr
  near_show,                // c p shwo 1 0, and the like
  optional_show,            // c p optshow
  exist,                    // c p exist
  independent,              // c ind
  multiply,                 // c MUST MULTIPLY BY
  shift,                    // c MUST SHIFT BY
  unweighted_type,          // c t mc
  weighted_type,            // c t wmc
  projected_type,           // c t pmc
  projected_weighted_type,  // c t pwmc
};

// Reads a comment up to a directive's arguments, or all of it if it has none. Refuses what no format supports.
Directive read_comment(Scanner& scanner);

// Reads a comment in a format that has no directives.
void skip_comment(Scanner& scanner);

}  // namespace lllcount::io
