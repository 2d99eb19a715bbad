// The work of one exact count, measured without a clock so that it repeats.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "runtime/runtime.hpp"

namespace lllcount::exact {

// Ends a count that has used up its steps or its memory.
struct GiveUp {};

// Every loop pays for itself in ticks, its estimated nanoseconds.
class Meter {
 public:
  explicit Meter(const Runtime& runtime) : runtime_(runtime) {}

  void start(std::uint64_t budget) {
    ticks_ = 0;
    slowdown_ = 1;
    limit_ = std::min(budget, std::numeric_limits<std::uint64_t>::max() / kTicksPerStep) * kTicksPerStep;
    next_check_ = std::min(limit_, kTicksBetweenStopChecks);
  }

  // Everything takes longer once the literals outgrow the processor's caches.
  void set_size(std::size_t literals) { slowdown_ = literals > kCachedLiterals ? 2 : 1; }

  // Throws GiveUp past the budget, and Interrupted on a stop.
  void charge(std::uint64_t ticks) {
    ticks_ += slowdown_ * ticks;
    if (ticks_ > next_check_) check();
  }

  [[nodiscard]] std::uint64_t steps() const { return (ticks_ + kTicksPerStep - 1) / kTicksPerStep; }

 private:
  static constexpr std::uint64_t kTicksPerStep = 10;
  static constexpr std::size_t kCachedLiterals = 1'000'000;
  static constexpr std::uint64_t kTicksBetweenStopChecks = 200'000;

  void check() {
    if (ticks_ > limit_) throw GiveUp();
    runtime_.check_stop();
    next_check_ = std::min(limit_, ticks_ + kTicksBetweenStopChecks);
  }

  const Runtime& runtime_;
  std::uint64_t ticks_ = 0;
  std::uint64_t slowdown_ = 1;
  std::uint64_t limit_ = 0;
  std::uint64_t next_check_ = 0;
};

}  // namespace lllcount::exact
