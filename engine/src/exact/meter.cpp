#include "exact/meter.hpp"

#include <utility>

namespace lllcount::exact {

// The ticks do not show how far past the limit the work got, which among tasks is a matter of timing.
void Meter::run_out() {
  ticks_ = limit_ + 1;
  throw OutOfSteps();
}

void Meter::check() {
  if (ticks_ > limit_) run_out();
  if (pool_ != nullptr) {
    const std::uint64_t used = pool_->used += ticks_ - std::exchange(pooled_, ticks_);
    if (used > pool_->limit) throw OutOfSteps();
  }
  runtime_.check_stop();
  set_limit(limit_);
}

void Meter::within(std::uint64_t allowance, const std::function<void()>& work) {
  const std::uint64_t outer = limit_;
  const std::uint64_t inner = ticks_ + allowance;
  if (inner > outer) return work();
  set_limit(inner);
  try {
    work();
  } catch (const OutOfSteps&) {
    if (ticks_ <= inner) throw;  // It was the pool that ran out.
    ticks_ = inner;
  } catch (...) {
    set_limit(outer);
    throw;
  }
  set_limit(outer);
}

// A task that runs out of room does not end the others, or their ticks would depend on timing.
void Meter::fork(std::size_t count, const std::function<void(std::size_t, Meter&)>& task) {
  Pool pool{limit_ - ticks_};
  std::atomic<bool> out_of_room = false;
  try {
    for_each(count, [&](std::size_t index) {
      Meter meter(runtime_, scheduler_, tape_);
      meter.pool_ = &pool;
      meter.slowdown_ = slowdown_;
      meter.set_limit(pool.limit);
      try {
        task(index, meter);
      } catch (const OutOfRoom&) {
        out_of_room = true;
      }
      meter.check();
    });
  } catch (const OutOfSteps&) {
    run_out();
  }
  ticks_ += pool.used;
  check();
  if (out_of_room) throw OutOfRoom();
}

void Meter::for_each(std::size_t count, const std::function<void(std::size_t)>& task) const {
  if (scheduler_ != nullptr) return scheduler_->for_each(count, task);
  for (std::size_t index = 0; index < count; ++index) {
    runtime_.check_stop();
    task(index);
  }
}

void Meter::report(double fraction) const {
  if (scheduler_ != nullptr) scheduler_->report("counting exactly", fraction);
}

}  // namespace lllcount::exact
