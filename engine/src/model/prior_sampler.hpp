// Drawing variables by their own distributions, one assignment at a time.
#pragma once

#include <span>
#include <vector>

#include "model/variables.hpp"
#include "runtime/stream.hpp"

namespace lllcount {

class PriorSampler {
 public:
  // `variables` must outlive it.
  explicit PriorSampler(const Variables& variables);

  Value draw(Variable variable, Stream& stream) const;
  // One value for each variable.
  void draw_all(std::span<Value> values, Stream& stream) const;

 private:
  struct Distribution {
    std::size_t first_total;
    bool is_fair;
    unsigned fair_bits;  // If it is, and the number of values is a power of two. Otherwise 0.
  };

  const Variables& variables_;
  std::vector<Distribution> distributions_;
  std::vector<double> totals_;  // For each value, its probability and that of the lower ones. The last is exactly 1.
};

}  // namespace lllcount
