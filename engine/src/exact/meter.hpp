// The work of one exact count, measured without a clock so that it repeats, and the tasks that it is spread over.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>

#include "runtime/runtime.hpp"

namespace lllcount::exact {

class Tape;

// These end a count that has used up its steps, or the memory for its open branches.
struct OutOfSteps {};
struct OutOfRoom {};

inline constexpr std::uint64_t kTicksPerStep = 10;
inline constexpr std::uint64_t kMostTicks = std::uint64_t{1} << 62U;  // Far enough from overflow to add two.

inline std::uint64_t to_ticks(double ticks) {
  return static_cast<std::uint64_t>(std::min(ticks, static_cast<double>(kMostTicks)));
}

// Every loop pays for itself in ticks, its estimated nanoseconds.
class Meter {
 public:
  // Without `scheduler`, tasks run one after another, and take the same ticks. A count that is written
  // to `tape` must run that way.
  Meter(const Runtime& runtime, Runtime* scheduler, Tape* tape = nullptr)
      : runtime_(runtime), scheduler_(scheduler), tape_(tape) {}

  void start(std::uint64_t budget) {
    ticks_ = 0;
    slowdown_ = 1;
    set_limit(std::min(budget, kMostTicks / kTicksPerStep) * kTicksPerStep);
  }

  // Everything takes longer once the literals outgrow the processor's caches.
  void set_size(std::size_t literals) { slowdown_ = literals > kCachedLiterals ? 2 : 1; }

  // Throws OutOfSteps past the budget, and Interrupted on a stop.
  void charge(std::uint64_t ticks) {
    ticks_ += slowdown_ * ticks;
    if (ticks_ > next_check_) check();
  }

  // Runs `work`, unless that takes more than `allowance`: then it is cut short, and costs all of that.
  void within(std::uint64_t allowance, const std::function<void()>& work);

  // Runs tasks that each charge a meter of their own, and adds up their ticks.
  void fork(std::size_t count, const std::function<void(std::size_t, Meter&)>& task);
  // Runs tasks that are paid for already.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task) const;

  [[nodiscard]] unsigned threads() const { return scheduler_ != nullptr ? scheduler_->threads() : 1; }
  void check_stop() const { runtime_.check_stop(); }
  void report(double fraction) const;

  [[nodiscard]] Tape& tape() const { return *tape_; }
  [[nodiscard]] std::uint64_t ticks() const { return ticks_; }
  [[nodiscard]] std::uint64_t steps() const { return (ticks_ + kTicksPerStep - 1) / kTicksPerStep; }

 private:
  static constexpr std::size_t kCachedLiterals = 1'000'000;
  static constexpr std::uint64_t kTicksBetweenStopChecks = 200'000;

  // What the tasks of one fork have used together. It only ends them sooner if their sum is too large anyway.
  struct Pool {
    std::uint64_t limit;
    std::atomic<std::uint64_t> used = 0;
  };

  void set_limit(std::uint64_t limit) {
    limit_ = limit;
    next_check_ = std::min(limit_, ticks_ + kTicksBetweenStopChecks);
  }
  void check();
  [[noreturn]] void run_out();

  const Runtime& runtime_;
  Runtime* scheduler_;
  Tape* tape_;
  Pool* pool_ = nullptr;
  std::uint64_t pooled_ = 0;  // The ticks that the pool knows of.
  std::uint64_t ticks_ = 0;
  std::uint64_t slowdown_ = 1;
  std::uint64_t limit_ = 0;
  std::uint64_t next_check_ = 0;
};

// The finished share of one attempt at a component. Any of its tasks may add to it.
class Completion {
 public:
  void restart() { done_ = 0; }
  void add(double share, const Meter& meter) { meter.report(std::min(done_ += share, 1.0)); }

 private:
  std::atomic<double> done_ = 0;
};

}  // namespace lllcount::exact
