// The draws of the bit-sliced samplers, 512 tries at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "bitslice/annealing/runs.hpp"
#include "samplers/sample_batch.hpp"

namespace lllcount::samplers {

// SampleBatches hold the network's variables, with the values of their origins. They have the same bits, in the same
// order, on every instruction set. Each function throws Interrupted on a stop.
class Batches {
 public:
  Batches(std::shared_ptr<const bitslice::Network> network, const Runtime& runtime,
          InstructionSet set = instruction_sets().back());
  Batches(const Batches&) = delete;
  Batches& operator=(const Batches&) = delete;
  ~Batches() = default;

  [[nodiscard]] const bitslice::Network& network() const { return *network_; }
  [[nodiscard]] const annealing::Terrain& terrain() const { return terrain_; }

  // Of free assignments, the solutions, or the others if `fails`.
  [[nodiscard]] SampleBatches reject(bool fails, std::uint64_t batches, const bitslice::Key& key) const;

  // Karp and Luby's draws, each kept with probability 1 / (the constraints that it violates). Not for opaque
  // constraints.
  [[nodiscard]] SampleBatches cover(std::uint64_t batches, const bitslice::Key& key) const;

  // Of exact samples at the start's temperature, the solutions. They are coupled from the past, which begins the
  // start's sweeps ago, and twice as long ago for as long as a lane has not coalesced. Sweeps must be able to coalesce
  // there.
  [[nodiscard]] SampleBatches coalesce(const annealing::Start& start, std::uint64_t batches,
                                       const bitslice::Key& key) const;

  // Of annealing's forward runs, the ends that are solutions. Nothing is proved about their distribution.
  [[nodiscard]] SampleBatches anneal(std::size_t sweeps_per_temperature, std::uint64_t batches,
                                     const bitslice::Key& key) const;

 private:
  std::shared_ptr<const bitslice::Network> network_;
  annealing::Terrain terrain_{*network_};
  std::vector<ExtendedFloat> running_mass_;
  const Runtime& runtime_;
  InstructionSet set_;
};

}  // namespace lllcount::samplers
