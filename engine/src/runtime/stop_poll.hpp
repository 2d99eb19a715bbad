// Checking for a stop now and then, in loops whose turns differ vastly in length.
#pragma once

#include <cstddef>

#include "runtime/runtime.hpp"

namespace lllcount {

// For one task. Its tally decides nothing but when the clock is read.
class StopPoll {
 public:
  explicit StopPoll(const Runtime& runtime) : runtime_(&runtime) {}

  // Throws Interrupted on a stop. Work is counted in operations of a few nanoseconds, roughly.
  void add(std::size_t work) {
    work_ += work;
    if (work_ < kBetweenChecks) [[likely]]
      return;
    work_ = 0;
    runtime_->check_stop();
  }

 private:
  static constexpr std::size_t kBetweenChecks = 1U << 15U;

  const Runtime* runtime_;
  std::size_t work_ = 0;
};

}  // namespace lllcount
