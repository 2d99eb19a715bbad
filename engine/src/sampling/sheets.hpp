// Draws that wait to be handed over, at one bit for each bit of a value.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/variables.hpp"

namespace lllcount::sampling {

// Up to 64 draws, one in each lane of its words.
struct Sheet {
  std::uint64_t lanes = 0;      // Those that hold a draw.
  Buffer<std::uint64_t> words;  // For each variable in turn, the bits of its value from the lowest on.
};

using Sheets = std::vector<Sheet>;

// Which variables of the instance the sheets of one route hold.
class Layout {
 public:
  // `variables` has their laws, in the same order as `origins`.
  Layout(const Variables& variables, Buffer<Variable> origins);

  [[nodiscard]] std::span<const Variable> origins() const { return origins_; }

  // Adds a draw, with one value for each of those variables.
  void append(std::span<const Value> values, Sheets& sheets) const;
  // Takes the first draw out of a sheet, into its places in an assignment of the instance.
  void move_first(Sheet& sheet, std::span<Value> assignment) const;

 private:
  Buffer<Variable> origins_;
  std::vector<std::uint8_t> bits_;  // Of each variable's value. Empty if all have one.
  std::size_t words_ = 0;
};

}  // namespace lllcount::sampling
