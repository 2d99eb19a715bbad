// The seam through which several processes share one count.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

namespace lllcount {

// Every process runs the whole pipeline on the same instance, and so makes the same calls in the same order.
class Exchange {
 public:
  Exchange() = default;
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;
  virtual ~Exchange() = default;

  // Has each of the tasks [0, tasks) run by one process, through calls work(first, last) from the calling thread.
  // `records` starts as zeros, and a task writes only its own part, or nothing if its process was stopped. On return
  // every process holds the bitwise OR of all. Throws Interrupted if another process has left the pipeline.
  virtual void share(std::size_t tasks, const std::function<void(std::size_t, std::size_t)>& work,
                     std::span<std::byte> records) = 0;
};

}  // namespace lllcount
