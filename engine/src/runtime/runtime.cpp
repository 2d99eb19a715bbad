#include "runtime/runtime.hpp"

#include "runtime/callbacks.hpp"

#include "runtime/thread_pool.hpp"

namespace lllcount {
namespace {

constexpr unsigned kMaxThreads = 4096;

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

Runtime::Runtime(Resources resources, Exchange* exchange, Tuning tuning)
    : resources_(std::move(resources)), exchange_(exchange), tuning_(std::move(tuning)) {
  if (resources_.threads > kMaxThreads) throw InvalidArgument("the number of threads must be at most 4096");
  if (resources_.time_limit && !(resources_.time_limit->count() >= 0)) {
    throw InvalidArgument("the time limit must be at least 0 seconds");
  }
  pool_ = std::make_unique<ThreadPool>(resources_.threads);
}

Runtime::~Runtime() = default;

unsigned Runtime::threads() const { return pool_->size(); }

void Runtime::check_stop() const {
  if (resources_.stop.stop_requested()) throw Interrupted("stopped on request");
  if (resources_.time_limit && seconds_since(start_) >= resources_.time_limit->count()) {
    throw Interrupted("the time limit was reached");
  }
}

void Runtime::throw_stopped() const {
  check_stop();
  throw Interrupted("another process of this count was stopped");
}

void Runtime::report(std::string_view stage, double fraction) {
  if (!resources_.on_progress) return;
  const std::size_t hash = std::hash<std::string_view>()(stage);
  std::unique_lock lock(report_mutex_, std::try_to_lock);
  if (hash == reported_stage_ && (!lock || Clock::now() < next_report_)) return;
  if (!lock) lock.lock();
  reported_stage_ = hash;
  next_report_ = Clock::now() + std::chrono::milliseconds(50);
  call_back(resources_.on_progress, Progress{stage, fraction});
}

void Runtime::log(std::string_view line) const {
  const std::scoped_lock lock(report_mutex_);
  call_back(resources_.on_decision, line);
}

void Runtime::run_loop(std::size_t count, const std::function<void(std::size_t)>& task, bool is_isolated, Site site) {
  const auto checked_task = [&](std::size_t index) {
    check_stop();
    task(index);
  };
  if (tuning_.on_stage) tuning_.on_stage(site, count);
  pool_->run(count, checked_task, is_isolated);
}

void Runtime::for_each(std::size_t count, const std::function<void(std::size_t)>& task, Site site) {
  run_loop(count, task, true, site);
}

void Runtime::fork(std::size_t count, const std::function<void(std::size_t)>& task, Site site) {
  run_loop(count, task, false, site);
}

void Runtime::share_bytes(std::string_view stage, std::size_t count, std::span<std::byte> records,
                          const std::function<void(std::size_t)>& task, Site site) {
  report(stage, 0);
  // Tasks are claimed in order: a stop leaves few gaps, and samplers keep what comes before one.
  const auto work = [&](const Exchange::Claim& claim) {
    const auto turn = [&](std::size_t /*any*/) {
      const std::optional<std::size_t> index = claim();
      if (!index) return;
      task(*index);
      report(stage, static_cast<double>(*index + 1) / static_cast<double>(count));
    };
    try {
      for_each(count, turn, site);
    } catch (const Interrupted&) {
      return;  // The records show which tasks are missing.
    }
  };
  if (exchange_ != nullptr) return exchange_->share(count, work, records);
  std::atomic<std::size_t> next = 0;
  work([&] { return std::optional(next++); });
}

}  // namespace lllcount
