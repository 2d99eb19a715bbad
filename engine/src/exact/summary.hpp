// What the exact counter keeps of a constraint some of whose variables are summed out. A new kind either has one of
// these summaries, or brings a new one and its cases in layout.cpp, outline.cpp, propagation.cpp and cache.cpp.
#pragma once

#include <cstdint>
#include <stdexcept>

#include "model/system.hpp"

namespace lllcount::exact {

enum class Summary : std::uint8_t {
  flag,          // Whether some literal has satisfied it.
  score,         // The total so far, capped past the bound.
  common_value,  // The value that all have taken, if there is one.
  rows           // The forbidden rows that still match.
};

constexpr Summary summary_of(Kind kind) {
  switch (kind) {
    case Kind::nogood:
      return Summary::flag;
    case Kind::at_most:
    case Kind::sum:
      return Summary::score;
    case Kind::not_all_equal:
      return Summary::common_value;
    case Kind::table:
      return Summary::rows;
    case Kind::oracle:
    case Kind::circuit:
      break;
  }
  throw std::logic_error("the exact counter cannot look inside an opaque constraint");
}

}  // namespace lllcount::exact
