// The draws of the bit-sliced routes, 512 tries at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "annealing/runs.hpp"
#include "sampling/sheets.hpp"

namespace lllcount::sampling {

// Sheets hold the network's variables, with the values of their origins. They have the same bits, in the same order,
// on every instruction set. Each function throws Interrupted on a stop.
class Batches {
 public:
  Batches(const Indexed& source, Runtime& runtime, lanes::InstructionSet set = lanes::instruction_sets().back());
  Batches(const Batches&) = delete;
  Batches& operator=(const Batches&) = delete;
  ~Batches() = default;

  [[nodiscard]] const lanes::Network& network() const { return network_; }
  [[nodiscard]] const annealing::Terrain& terrain() const { return terrain_; }

  // Of free assignments, the solutions, or the others if `fails`.
  [[nodiscard]] Sheets reject(bool fails, std::uint64_t batches, const lanes::Key& key) const;

  // Karp and Luby's draws, each kept with chance 1 / (the constraints that it violates). Not for oracles.
  [[nodiscard]] Sheets cover(std::uint64_t batches, const lanes::Key& key) const;

  // Of exact samples at the start's level, the solutions. They are coupled from the past, which begins the start's
  // sweeps ago, and twice as long ago for as long as a lane has not settled. Sweeps must be able to settle there.
  [[nodiscard]] Sheets settle(const annealing::Start& start, std::uint64_t batches, const lanes::Key& key) const;

  // Of annealing's ways down, the ends that are solutions. Nothing is proved about their distribution.
  [[nodiscard]] Sheets anneal(std::size_t sweeps_per_level, std::uint64_t batches, const lanes::Key& key) const;

 private:
  lanes::Network network_;
  annealing::Terrain terrain_{network_};
  std::vector<Wide> running_mass_;
  const Runtime& runtime_;
  lanes::InstructionSet set_;
};

}  // namespace lllcount::sampling
