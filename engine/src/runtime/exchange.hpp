// The seam through which several processes share one count.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>

namespace lllcount {

// Every process runs the whole pipeline on the same instance, and so makes the same calls in the same order.
class Exchange {
 public:
  // Gives a task that nobody else gets, in rising order, or nothing once none is left. Safe from any thread.
  using Claim = std::function<std::optional<std::size_t>()>;

  Exchange() = default;
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;
  virtual ~Exchange() = default;

  // Has each of the tasks [0, tasks) run by one process: it calls work(claim) once, whose threads claim a task whenever
  // they are free. `records` starts as zeros, and a task writes only its own part, or nothing if its process was
  // stopped. On return every process holds the bitwise OR of all. Throws Interrupted if another process has left the
  // pipeline.
  virtual void share(std::size_t tasks, const std::function<void(const Claim&)>& work,
                     std::span<std::byte> records) = 0;
};

}  // namespace lllcount
