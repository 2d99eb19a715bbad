#include "samplers/sample_batch.hpp"

#include <algorithm>
#include <bit>

#include "runtime/blocks.hpp"

namespace lllcount::samplers {

Packing::Packing(const Variables& variables, Buffer<Variable> origins) : origins_(std::move(origins)) {
  bits_.reserve(origins_.size());
  for (const Variable variable : id_range(0, origins_.size())) {
    const std::size_t values = std::max<std::size_t>(variables.domain_size(variable), 2);
    words_ += bits_.emplace_back(static_cast<std::uint8_t>(std::bit_width(values - 1)));
  }
  if (words_ == origins_.size()) bits_ = std::vector<std::uint8_t>();
}

void Packing::append(std::span<const Value> values, SampleBatches& sample_batches) const {
  if (sample_batches.empty() || ~sample_batches.back().lanes == 0)
    sample_batches.push_back({0, Buffer<std::uint64_t>(words_, 0)});
  const int lane = std::countr_one(sample_batches.back().lanes);
  sample_batches.back().lanes |= std::uint64_t{1} << lane;
  std::uint64_t* word = sample_batches.back().words.data();
  if (bits_.empty()) {
    for (const Value value : values) *word++ |= std::uint64_t{value} << lane;
    return;
  }
  for (std::size_t index = 0; index < values.size(); ++index) {
    for (unsigned bit = 0; bit < bits_[index]; ++bit) *word++ |= std::uint64_t{values[index] >> bit & 1U} << lane;
  }
}

void Packing::move_first(SampleBatch& sample_batch, std::span<Value> assignment) const {
  const int lane = std::countr_zero(sample_batch.lanes);
  sample_batch.lanes &= sample_batch.lanes - 1;
  const std::uint64_t* word = sample_batch.words.data();
  if (bits_.empty()) {
    for (const Variable origin : origins_) assignment[origin] = static_cast<Value>(*word++ >> lane & 1U);
    return;
  }
  for (std::size_t index = 0; index < origins_.size(); ++index) {
    Value value = 0;
    for (unsigned bit = 0; bit < bits_[index]; ++bit) value |= static_cast<Value>(*word++ >> lane & 1U) << bit;
    assignment[origins_[index]] = value;
  }
}

}  // namespace lllcount::samplers
