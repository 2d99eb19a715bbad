// Draws that wait to be handed over, at one bit for each bit of a value.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/variables.hpp"

namespace lllcount::samplers {

// Up to 64 draws, one in each lane of its words.
struct SampleBatch {
  std::uint64_t lanes = 0;      // Those that hold a draw.
  Buffer<std::uint64_t> words;  // For each variable in turn, the bits of its value from the lowest on.
};

using SampleBatches = std::vector<SampleBatch>;

// Which variables of the instance the sample batches of one sampler hold.
class Packing {
 public:
  // `variables` has their distributions, in the same order as `origins`.
  Packing(const Variables& variables, Buffer<Variable> origins);

  [[nodiscard]] std::span<const Variable> origins() const { return origins_; }

  // Adds a draw, with one value for each of those variables.
  void append(std::span<const Value> values, SampleBatches& sample_batches) const;
  // Takes the first draw out of a sample batch, into its places in an assignment of the instance.
  void move_first(SampleBatch& sample_batch, std::span<Value> assignment) const;

 private:
  Buffer<Variable> origins_;
  std::vector<std::uint8_t> bits_;  // Of each variable's value. Empty if all have one.
  std::size_t words_ = 0;
};

}  // namespace lllcount::samplers
