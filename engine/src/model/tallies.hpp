// A constraint in the one form that the bit-sliced tests know: it is violated if some tally reaches its need.
#pragma once

#include <cstdint>
#include <vector>

#include "model/system.hpp"

namespace lllcount {

struct Tallies {
  // Counts one if the variable's value is from `first` through `last`.
  struct Event {
    Variable variable;
    Value first;
    Value last;
  };
  struct Tally {
    std::size_t end;  // Of its events.
    std::uint64_t need;
  };

  std::vector<Event> events;
  std::vector<Tally> tallies;

  // Ends a tally with the events since the last one.
  void close(std::uint64_t need) { tallies.push_back({events.size(), need}); }
};

}  // namespace lllcount
