#include "exact/meter.hpp"

#include <numeric>
#include <utility>
#include <vector>

namespace lllcount::exact {

// The steps do not show how far past the limit the work got, which among tasks is a matter of timing.
void Meter::run_out() {
  steps_ = limit_ + 1;
  throw OutOfSteps();
}

void Meter::check() {
  if (steps_ > limit_) run_out();
  if (pool_ != nullptr) {
    const double used = pool_->used += steps_ - std::exchange(pooled_, steps_);
    // The order of these additions varies, and the margin keeps their rounding from deciding anything.
    if (used > pool_->limit * (1 + 1e-6)) throw OutOfSteps();
  }
  runtime_.check_stop();
  set_limit(limit_);
}

void Meter::within(double allowance, const std::function<void()>& work) {
  const double outer = limit_;
  const double inner = steps_ + allowance;
  if (inner >= outer) return work();
  set_limit(inner);
  try {
    work();
  } catch (const OutOfSteps&) {
    if (steps_ <= inner) throw;  // It was the pool that ran out.
    steps_ = inner;
  } catch (...) {
    set_limit(outer);
    throw;
  }
  set_limit(outer);
}

// A task that runs out of room does not end the others, or their steps would depend on timing.
void Meter::fork(std::size_t count, const std::function<void(std::size_t, Meter&)>& task, Runtime::Site site) {
  Pool pool{limit_ - steps_};
  std::vector<double> spent(count);
  std::atomic<bool> out_of_room = false;
  try {
    for_each(
        count,
        [&](std::size_t index) {
          Meter meter(runtime_, scheduler_, builder_);
          meter.pool_ = &pool;
          meter.slowdown_ = slowdown_;
          meter.set_limit(pool.limit);
          try {
            task(index, meter);
          } catch (const OutOfRoom&) {
            out_of_room = true;
          }
          meter.check();
          spent[index] = meter.steps_;
        },
        site);
  } catch (const OutOfSteps&) {
    run_out();
  }
  steps_ = std::accumulate(spent.begin(), spent.end(), steps_);
  check();
  if (out_of_room) throw OutOfRoom();
}

void Meter::for_each(std::size_t count, const std::function<void(std::size_t)>& task, Runtime::Site site) const {
  if (scheduler_ != nullptr) return scheduler_->for_each(count, task, site);
  for (std::size_t index = 0; index < count; ++index) {
    runtime_.check_stop();
    task(index);
  }
}

void Meter::report(double fraction) const {
  if (scheduler_ != nullptr) scheduler_->report("counting exactly", fraction);
}

}  // namespace lllcount::exact
