// What turns a probability into a count.
#pragma once

#include "model/variables.hpp"

namespace lllcount {

// The sum of the logarithms of the variables' total weights.
struct TotalWeight {
  double logarithm = 0;
  double error = 0;

  [[nodiscard]] bool is_zero() const { return logarithm == -kInfinity; }
};

// It finishes even after a stop, since the bounds of a stopped count need it.
TotalWeight total_weight(const Variables& variables, Runtime& runtime);

}  // namespace lllcount
