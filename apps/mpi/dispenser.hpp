// Handing out the tasks of one stage.
#pragma once

#include <algorithm>
#include <cstddef>
#include <mutex>

namespace lllcount::mpi {

struct Chunk {
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] bool is_empty() const { return first == last; }
};

class Dispenser {
 public:
  explicit Dispenser(std::size_t ranks) : ranks_(ranks) {}

  void refill(std::size_t tasks) {
    const std::scoped_lock lock(mutex_);
    tasks_ = tasks;
    next_ = 0;
  }

  // The next tasks for a rank with this many threads; empty once there are none. Chunks shrink to one task towards
  // the end, so that all ranks finish together. They also start small, because the costliest tasks tend to come first.
  Chunk take(std::size_t threads) {
    const std::scoped_lock lock(mutex_);
    const std::size_t first = next_;
    const std::size_t left = tasks_ - first;
    const std::size_t parts = 2 * ranks_;
    next_ += std::min(std::max(first / parts, threads), (left + parts - 1) / parts);
    return {first, next_};
  }

 private:
  std::mutex mutex_;
  std::size_t ranks_;
  std::size_t tasks_ = 0;
  std::size_t next_ = 0;
};

}  // namespace lllcount::mpi
