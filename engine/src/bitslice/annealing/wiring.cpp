#include "bitslice/annealing/wiring.hpp"

#include <map>
#include <new>

namespace lllcount::annealing {

Wiring::Wiring(const bitslice::Network& network) : rows(network.size()) {
  const System& system = network.system();
  std::map<std::size_t, std::vector<std::uint32_t>> free_rows;  // By the clause's width.
  std::vector<std::uint32_t> used(network.size());
  uses.reserve(system.literals.size());
  ConstraintId clause = 0;
  Variable variable = 0;
  for (const bitslice::Network::Stretch end : network.stretches()) {
    for (; clause < end.constraints; ++clause) {
      const std::size_t width = system.scope(clause).size();
      std::vector<std::uint32_t>& free = free_rows[width];
      if (free.empty()) free.push_back(static_cast<std::uint32_t>(std::exchange(slots, slots + width + 1)));
      if (slots > std::size_t{1} << 31U) throw std::bad_alloc();
      rows[clause] = free.back();
      free.pop_back();
    }
    for (; variable < end.variables; ++variable) {
      for (const Occurrence at : network.occurrences()[variable]) {
        const std::uint32_t row = rows[at.constraint];
        uses.push_back({row, 2 * (row + ++used[at.constraint]) + at.value});
        const std::size_t width = system.scope(at.constraint).size();
        if (used[at.constraint] == width) free_rows[width].push_back(row);
      }
    }
  }
  is_monotone = std::ranges::all_of(system.literals, [](Literal literal) { return literal.value == 1; });
}

}  // namespace lllcount::annealing
