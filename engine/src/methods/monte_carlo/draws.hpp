// Independent assignments, drawn and tested a batch at a time.
#pragma once

#include <cstdint>
#include <map>

#include "bitslice/lanes.hpp"
#include "bitslice/network.hpp"

namespace lllcount::monte_carlo {

// For each number of violated constraints, the draws that had it.
using KarpLubyCounts = std::map<std::uint32_t, std::uint64_t>;

// Each throws Interrupted on a stop.
class Draws {
 public:
  Draws(const bitslice::Network& network, const Runtime& runtime, InstructionSet set = instruction_sets().back());

  // Draws each variable by its distribution, and returns how many of the assignments are solutions.
  [[nodiscard]] std::uint64_t count_solutions(std::uint64_t batches, const bitslice::Key& key) const;

  // Karp and Luby's draws: a constraint in proportion to its probability, and then an assignment that violates it. The
  // mean of 1 / (the number that it violates) is (1 - P) / mass(). Not for oracles.
  [[nodiscard]] KarpLubyCounts count_karp_luby(std::uint64_t batches, const bitslice::Key& key) const;

  [[nodiscard]] ExtendedFloat mass() const { return running_mass_.back(); }
  // Bounds the error of that mean which comes from drawing with 53 bits.
  [[nodiscard]] double karp_luby_error() const;

 private:
  const bitslice::Network& network_;
  const Runtime& runtime_;
  InstructionSet set_;
  std::vector<ExtendedFloat> running_mass_;
};

}  // namespace lllcount::monte_carlo
