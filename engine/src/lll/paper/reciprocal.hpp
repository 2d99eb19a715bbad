// Russian roulette on the geometric series (the paper's Algorithm 3).
#pragma once

#include "runtime/stream.hpp"

namespace lllcount::paper {

// An unbiased estimate of 1 / (1 - x), from independent draws whose mean is x and whose mean square is below `theta`.
template <class Draw>
double reciprocal(double theta, Stream& stream, const Draw& draw) {
  double sum = 1;
  double term = 1;  // The product of the draws so far, over the probability of getting this far.
  while (stream.happens(theta)) {
    term *= draw() / theta;
    sum += term;
  }
  return sum;
}

}  // namespace lllcount::paper
