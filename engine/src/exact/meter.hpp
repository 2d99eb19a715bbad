// The steps of one exact count, and the tasks that it is spread over.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>

#include "runtime/runtime.hpp"

namespace lllcount::exact {

class CircuitBuilder;

// These end a count that has used up its steps, or its memory.
struct OutOfSteps {};
struct OutOfRoom {};

// Every loop pays for itself.
class Meter {
 public:
  // Without `scheduler`, tasks run one after another, and take the same steps. A count that is recorded by `builder`
  // must run that way.
  Meter(const Runtime& runtime, Runtime* scheduler, CircuitBuilder* builder = nullptr)
      : runtime_(runtime), scheduler_(scheduler), builder_(builder) {
    assert(scheduler == nullptr || builder == nullptr);
  }

  void start(double budget) {
    steps_ = 0;
    slowdown_ = 1;
    set_limit(budget);
  }
  // Everything takes longer once the literals outgrow the processor's caches.
  void set_size(std::size_t literals) { slowdown_ = literals > kCachedLiterals ? 2 : 1; }

  // These throw OutOfSteps past the budget, and Interrupted on a stop.
  void charge(double steps) {
    steps_ += slowdown_ * steps;
    if (steps_ > next_check_) check();
  }
  void charge(double each, std::size_t count) { charge(each * static_cast<double>(static_cast<std::int64_t>(count))); }
  void charge(double fixed, double each, std::size_t count) {
    charge(fixed + each * static_cast<double>(static_cast<std::int64_t>(count)));
  }

  // Runs `work`, unless that takes more than `allowance`: then it is cut short, and costs all of that.
  void within(double allowance, const std::function<void()>& work);
  // Runs tasks that each charge a meter of their own, and adds up their steps.
  void fork(std::size_t count, const std::function<void(std::size_t, Meter&)>& task,
            Runtime::Site site = Runtime::Site::current());
  // Runs tasks that are paid for already.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task,
                Runtime::Site site = Runtime::Site::current()) const;

  [[nodiscard]] unsigned threads() const { return scheduler_ != nullptr ? scheduler_->threads() : 1; }
  [[nodiscard]] const Tuning& tuning() const { return runtime_.tuning(); }
  void check_stop() const { runtime_.check_stop(); }
  void report(double fraction) const;
  [[nodiscard]] CircuitBuilder& builder() const { return *builder_; }
  // Just over the budget if that ran out.
  [[nodiscard]] double steps() const { return steps_; }

 private:
  static constexpr std::size_t kCachedLiterals = 1'000'000;
  static constexpr double kStepsBetweenStopChecks = 4e4;

  // What the tasks of one fork have used together. It only ends them sooner if their sum is too large anyway.
  struct Pool {
    double limit;
    std::atomic<double> used = 0;
  };

  void set_limit(double limit) {
    limit_ = limit;
    next_check_ = std::min(limit_, steps_ + kStepsBetweenStopChecks);
  }
  void check();
  [[noreturn]] void run_out();

  const Runtime& runtime_;
  Runtime* scheduler_;
  CircuitBuilder* builder_;
  Pool* pool_ = nullptr;
  double pooled_ = 0;  // The steps that the pool knows of.
  double steps_ = 0;
  double slowdown_ = 1;
  double limit_ = 0;
  double next_check_ = 0;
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
