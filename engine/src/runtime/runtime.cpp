#include "runtime/runtime.hpp"

#include <numeric>

#include "runtime/callbacks.hpp"
#include "runtime/crew.hpp"

namespace lllcount {
namespace {

constexpr unsigned kMaxThreads = 4096;

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

Runtime::Runtime(Resources resources, Exchange* exchange, TaskProfile* profile)
    : resources_(std::move(resources)), exchange_(exchange), profile_(profile) {
  if (resources_.threads > kMaxThreads) throw InvalidArgument("the number of threads must be at most 4096");
  if (resources_.time_limit && !(resources_.time_limit->count() >= 0)) {
    throw InvalidArgument("the time limit must be at least 0 seconds");
  }
  crew_ = std::make_unique<Crew>(resources_.threads);
}

Runtime::~Runtime() = default;

unsigned Runtime::threads() const { return crew_->size(); }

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

void Runtime::run_stage(std::size_t count, const std::function<void(std::size_t)>& task) {
  crew_->run(count, [&](std::size_t index) {
    check_stop();
    task(index);
  });
}

void Runtime::for_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  // A nested stage counts as part of the task that it runs in, which can only overstate the critical path.
  if (profile_ == nullptr || count == 0 || open_stages_ > 0) return run_stage(count, task);
  std::vector<double> seconds(count);
  const auto stage_start = Clock::now();
  ++open_stages_;
  run_stage(count, [&](std::size_t index) {
    const auto task_start = Clock::now();
    task(index);
    seconds[index] = seconds_since(task_start);
  });
  --open_stages_;
  profile_->wall += seconds_since(stage_start);
  profile_->work += std::accumulate(seconds.begin(), seconds.end(), 0.0);
  profile_->critical_path += std::ranges::max(seconds);
}

void Runtime::share_bytes(std::string_view stage, std::size_t count, std::span<std::byte> records,
                          const std::function<void(std::size_t)>& task) {
  report(stage, 0);
  const auto work = [&](std::size_t first, std::size_t last) {
    std::atomic<std::size_t> finished = first;  // Ranges are handed out in order, so those before are under way.
    std::atomic<std::size_t> next =
        first;  // So are tasks: a stop leaves few gaps, and samplers keep what comes before one.
    try {
      for_each(last - first, [&](std::size_t /*any*/) {
        task(next++);
        report(stage, static_cast<double>(++finished) / static_cast<double>(count));
      });
    } catch (const Interrupted&) {
      return;  // The records show which tasks are missing.
    }
  };
  if (exchange_ != nullptr) {
    exchange_->share(count, work, records);
  } else {
    work(0, count);
  }
}

}  // namespace lllcount
