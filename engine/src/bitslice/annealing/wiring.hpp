// Where a sweep over clauses keeps its partial results.
#pragma once

#include <cstdint>
#include <vector>

#include "bitslice/network.hpp"

namespace lllcount::annealing {

// A clause has a row of slots from the stretch that opens it to the stretch of its last variable. Rows are reused, so
// the working memory is that of the breadth-first frontier. A row has a slot for each literal, after its own.
struct Wiring {
  struct Use {
    std::uint32_t row;
    std::uint32_t slot_and_value;  // Twice the literal's slot, plus its value.
  };

  // For a network of clauses only.
  explicit Wiring(const bitslice::Network& network);

  std::vector<std::uint32_t> rows;  // By clause.
  std::vector<Use> uses;            // By variable, as its occurrences are.
  std::size_t slots = 0;
  bool is_monotone = false;  // Every literal has the value 1.
};

}  // namespace lllcount::annealing
