// Batches of annealing runs. Z(t) is the mean of t to the number of violated constraints, so Z(0) = P.
#pragma once

#include <cmath>
#include <optional>

#include "bitslice/annealing/paths.hpp"
#include "bitslice/annealing/wiring.hpp"
#include "bitslice/lanes.hpp"

namespace lllcount::annealing {

// What the runs go over.
struct Terrain {
  explicit Terrain(const bitslice::Network& all) : network(all) {
    if (all.only_clauses()) wiring.emplace(all);
  }

  const bitslice::Network& network;
  std::optional<Wiring> wiring;
};

// An exact start is sought at the floor of `stage`, with a number of sweeps that is fixed beforehand.
struct Start {
  std::size_t stage = 0;
  std::size_t sweeps = 0;
  // If it rejects, a start that violates something is sought again, and the run goes up from temperature 0.
  bool rejects = false;
  std::size_t attempts = 1;

  // `excess` is ln Z(t) - ln P at this floor, so e^-excess of its samples are solutions.
  [[nodiscard]] Start with_rejection(double excess) const {
    return {stage, sweeps, true, static_cast<std::size_t>(std::exp(excess) / 2 + 3)};
  }
  [[nodiscard]] double share_kept(double excess) const {
    return -std::expm1(-static_cast<double>(attempts) * std::exp(-excess));
  }
  // Where the run begins.
  [[nodiscard]] std::size_t first_stage() const { return rejects ? 0 : stage; }
};

// What a batch shows about coupling.
struct Coalescence {
  std::size_t sweeps = 0;  // Until every lane had coalesced, or the limit.
  std::size_t uncoalesced = 0;
};

// Each throws Interrupted on a stop.
class Runs {
 public:
  Runs(const Terrain& terrain, const Runtime& runtime, InstructionSet set = instruction_sets().back())
      : terrain_(terrain), runtime_(runtime), set_(set) {}

  // From free assignments to temperature 0. The mean of W is P.
  [[nodiscard]] Batch forward(const Schedule& schedule, const bitslice::Key& key) const;

  // From exact starts at a temperature t to temperature 1. The mean of W is at most 1 / Z(t).
  [[nodiscard]] Batch reverse(const Schedule& schedule, const Start& start, const bitslice::Key& key) const;

  // Seeks exact starts, with at most that many sweeps, and discards them.
  [[nodiscard]] Coalescence try_coupling(const Start& start, const bitslice::Key& key) const;

 private:
  const Terrain& terrain_;
  const Runtime& runtime_;
  InstructionSet set_;
};

}  // namespace lllcount::annealing
