// The task graph of one call: a series of fork-join stages on oneTBB, with cancellation and progress.
#pragma once

#include <atomic>
#include <chrono>
#include <cstring>
#include <functional>
#include <lllcount/errors.hpp>
#include <lllcount/options.hpp>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "runtime/blocks.hpp"
#include "runtime/exchange.hpp"
#include "support/float_mode.hpp"

namespace lllcount {

// Seconds spent in the stages of a task graph. The rest of a call's wall time is serial.
struct TaskProfile {
  double wall = 0;           // From each stage's start to its end.
  double work = 0;           // In all tasks.
  double critical_path = 0;  // In the longest task of each stage.
};

class Crew;

// While it lives, the thread that made it and all its tasks are in the standard floating-point mode. So a public
// function makes it before it computes anything.
class Runtime {
 public:
  // Throws InvalidArgument for a negative time limit or an absurd number of threads.
  explicit Runtime(Resources resources = {}, Exchange* exchange = nullptr, TaskProfile* profile = nullptr);
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

  [[nodiscard]] unsigned threads() const;
  [[nodiscard]] bool has_time_limit() const { return resources_.time_limit.has_value(); }

  // Throws Interrupted once a stop is requested or the time is up. It reads the clock, so hot loops call it rarely.
  void check_stop() const;

  // Tells the user's callback: of a change of stage always, and otherwise about twenty times a second at most. Safe
  // from any thread.
  void report(std::string_view stage, double fraction);

  // Runs task(0) to task(count - 1) in parallel, checking for a stop before each. A task's exception reaches the
  // caller. Stages may nest.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task);
  void for_each(const Blocks& blocks, const std::function<void(const Block&)>& task) {
    for_each(blocks.count(), [&](std::size_t index) { task(blocks[index]); });
  }

  // Runs task(block) for each block and returns the results in order.
  template <class Task>
  auto map(const Blocks& blocks, const Task& task) {
    std::vector<std::invoke_result_t<Task, Block>> results(blocks.count());
    static_assert(!std::is_same_v<decltype(results), std::vector<bool>>, "threads cannot share a vector<bool>");
    for_each(blocks, [&](const Block& block) { results[block.index] = task(block); });
    return results;
  }

  // Whether test(id) is true for some id of the blocks.
  template <class Test>
  bool any_of(const Blocks& blocks, const Test& test) {
    std::atomic<bool> found = false;
    for_each(blocks, [&](const Block& block) {
      if (!found && std::ranges::any_of(block.ids(), test)) found = true;
    });
    return found;
  }

  // Runs task(0) to task(count - 1), spread over all processes, and gives each process every result. A stop leaves
  // the unfinished ones empty; the caller keeps what it can of the others and then calls throw_stopped().
  template <class Task>
  auto share(std::string_view stage, std::size_t count, const Task& task) {
    using Record = std::invoke_result_t<Task, std::size_t>;
    static_assert(std::is_trivially_copyable_v<Record>);
    constexpr std::size_t kStride = sizeof(Record) + 1;  // The last byte says "finished".
    std::vector<std::byte> bytes(count * kStride);
    share_bytes(stage, count, bytes, [&](std::size_t index) {
      const Record record = task(index);
      std::memcpy(&bytes[index * kStride], &record, sizeof(Record));
      bytes[index * kStride + sizeof(Record)] = std::byte{1};
    });
    std::vector<std::optional<Record>> records(count);
    for (std::size_t index = 0; index < count; ++index) {
      if (bytes[index * kStride + sizeof(Record)] == std::byte{0}) continue;
      std::memcpy(static_cast<void*>(&records[index].emplace()), &bytes[index * kStride], sizeof(Record));
    }
    return records;
  }

  // Throws the Interrupted that explains an unfinished task of share().
  [[noreturn]] void throw_stopped() const;

 private:
  using Clock = std::chrono::steady_clock;

  void share_bytes(std::string_view stage, std::size_t count, std::span<std::byte> records,
                   const std::function<void(std::size_t)>& task);
  void run_stage(std::size_t count, const std::function<void(std::size_t)>& task);

  StandardFloats floats_;
  Resources resources_;
  Exchange* exchange_;
  TaskProfile* profile_;
  std::unique_ptr<Crew> crew_;
  Clock::time_point start_ = Clock::now();
  std::atomic<int> open_stages_ = 0;
  std::mutex report_mutex_;
  std::atomic<std::size_t> reported_stage_ = 0;  // As a hash.
  Clock::time_point next_report_ = start_;
};

// Carries an exception of a user's callback past the engine's own handlers. The public functions unwrap it.
struct CallbackFailure {
  std::exception_ptr exception;
};

}  // namespace lllcount
