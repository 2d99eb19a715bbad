// The one unit of work. A step is about five nanoseconds of one core. Steps are counted, never timed, so a run repeats
// to the bit.
#pragma once

#include <cstddef>

namespace lllcount {

inline constexpr double kStepSeconds = 5e-9;

// An amount of steps that grows with the instance.
struct Steps {
  double fixed;
  double per_constraint;

  [[nodiscard]] constexpr double at(std::size_t constraints) const {
    return fixed + per_constraint * static_cast<double>(constraints);
  }
};

}  // namespace lllcount
