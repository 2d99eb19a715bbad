// Drawing variables by their own laws, one assignment at a time.
#pragma once

#include <span>
#include <vector>

#include "model/variables.hpp"
#include "runtime/stream.hpp"

namespace lllcount::sampling {

class Dealer {
 public:
  // `variables` must outlive it.
  explicit Dealer(const Variables& variables);

  Value deal(Variable variable, Stream& stream) const;
  // One value for each variable.
  void deal_all(std::span<Value> values, Stream& stream) const;

 private:
  struct Law {
    std::size_t first_total;
    bool is_fair;
    unsigned fair_bits;  // If it is, and the number of values is a power of two. Otherwise 0.
  };

  const Variables& variables_;
  std::vector<Law> laws_;
  std::vector<double> totals_;  // For each value, its chance and that of the lower ones. The last is exactly 1.
};

}  // namespace lllcount::sampling
