// Huber's Bernoulli factory for a multiple of an unknown probability.
#pragma once

#include <cmath>
#include <cstdint>

#include "runtime/stream.hpp"

namespace lllcount::samplers {

// True with probability C q, where C is `factor`, toss() is true with probability q, and C q <= 1/2. It takes about 20
// C tosses.
//
// The aim is always a probability (C q)^owed. A toss that is true pays one factor. One that is false replaces it by g
// of them, with probability (1 - 1/C) / C^(g - 1), and those sum to (C - 1) q / (1 - q), as they must. When many are
// owed, C is raised by part of its slack, and one coin makes up for that, which mostly ends it.
template <class Toss>
bool toss_multiple(double factor, const Toss& toss, Stream& stream) {
  double slack = 0.5;
  for (std::uint64_t owed = 1; owed > 0;) {
    if (static_cast<double>(owed) * slack >= 4.6) {
      slack /= 2;
      if (!stream.happens(std::pow(1 + slack, -static_cast<double>(owed)))) return false;
      factor *= 1 + slack;
    } else if (toss()) {
      --owed;
    } else {
      while (stream.happens(1 / factor)) ++owed;
    }
  }
  return true;
}

}  // namespace lllcount::samplers
