// The threads of one call.
#pragma once

#include <tbb/task_arena.h>

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace lllcount {

// oneTBB schedules the tasks, but the pool starts its threads itself and lends them to an arena. oneTBB would end
// the process if a thread of its own could not start, and print a warning if it were asked for too many.
class ThreadPool {
 public:
  // At most `wanted` threads, the caller's among them. With 0, a caller that works in oneTBB shares its own arena,
  // and any other gets a thread for each core that the process may use.
  explicit ThreadPool(unsigned wanted);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  // The most threads that work at once. They start when there are tasks for them, as far as the system allows.
  [[nodiscard]] unsigned size() const { return size_; }

  // Runs task(0) to task(count - 1) in parallel and in the standard floating-point mode. The first exception skips
  // the tasks that have not begun, and reaches the caller. A task may call this too; if the new stage `is_isolated`,
  // that task's thread takes up no other stage's tasks while it waits.
  void run(std::size_t count, const std::function<void(std::size_t)>& task, bool is_isolated);

 private:
  class Helper;

  [[nodiscard]] bool is_alone() const { return arena_ && size_ == 1; }
  void grow_to(std::size_t threads);
  void enter(std::size_t threads, bool is_isolated, const std::function<void()>& stage);

  unsigned size_;
  std::optional<tbb::task_arena> arena_;  // Empty to run in the caller's.
  std::mutex mutex_;
  std::atomic<bool> is_complete_ = false;
  bool is_at_work_ = false;  // Written only while there is no task.
  std::vector<std::unique_ptr<Helper>> helpers_;
};

}  // namespace lllcount
