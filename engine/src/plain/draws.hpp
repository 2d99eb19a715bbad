// Independent assignments, drawn and tested a batch at a time.
#pragma once

#include <cstdint>
#include <map>

#include "lanes/lanes.hpp"
#include "lanes/network.hpp"

namespace lllcount::plain {

// For each number of violated constraints, the draws that had it.
using Coverages = std::map<std::uint32_t, std::uint64_t>;

// Each throws Interrupted on a stop.
class Draws {
 public:
  Draws(const lanes::Network& network, const Runtime& runtime,
        lanes::InstructionSet set = lanes::instruction_sets().back());

  // Draws each variable by its law, and returns how many of the assignments are solutions.
  [[nodiscard]] std::uint64_t count_solutions(std::uint64_t batches, const lanes::Key& key) const;

  // Karp and Luby's draws: a constraint in proportion to its chance, and then an assignment that violates it. The mean
  // of 1 / (the number that it violates) is (1 - P) / mass(). Not for oracles.
  [[nodiscard]] Coverages count_coverages(std::uint64_t batches, const lanes::Key& key) const;

  [[nodiscard]] Wide mass() const { return running_mass_.back(); }
  // Bounds the error of that mean which comes from drawing with 53 bits.
  [[nodiscard]] double coverage_error() const;

 private:
  const lanes::Network& network_;
  const Runtime& runtime_;
  lanes::InstructionSet set_;
  std::vector<Wide> running_mass_;
};

}  // namespace lllcount::plain
