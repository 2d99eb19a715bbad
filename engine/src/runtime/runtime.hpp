// The task graph of one call, on oneTBB, with cancellation and progress. docs/internals/tasks.md has its rules.
#pragma once

#include <atomic>
#include <cassert>
#include <chrono>
#include <cstring>
#include <functional>
#include <lllcount/errors.hpp>
#include <lllcount/options.hpp>
#include <memory>
#include <mutex>
#include <optional>
#include <source_location>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/float_mode.hpp"
#include "runtime/blocks.hpp"
#include "runtime/exchange.hpp"
#include "runtime/tuning.hpp"

namespace lllcount {

class ThreadPool;

// While it lives, the thread that made it and all its tasks are in the standard floating-point mode. So a public
// function makes it before it computes anything.
class Runtime {
 public:
  // Names a stage for Tuning::on_stage. A helper that begins stages for its callers can pass on theirs.
  using Site = std::source_location;

  // Throws InvalidArgument for a negative time limit or an absurd number of threads.
  explicit Runtime(Resources resources = {}, Exchange* exchange = nullptr, Tuning tuning = {});
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

  [[nodiscard]] unsigned threads() const;
  [[nodiscard]] const Tuning& tuning() const { return tuning_; }
  [[nodiscard]] bool has_time_limit() const { return resources_.time_limit.has_value(); }

  // Throws Interrupted once a stop is requested or the time is up. It reads the clock, so hot loops call it rarely.
  void check_stop() const;

  // Tells the user's callback: of a change of stage always, and otherwise about twenty times a second at most. Safe
  // from any thread.
  void report(std::string_view stage, double fraction);

  // Tells the user's callback of a decision; see log.hpp. Safe from any thread.
  [[nodiscard]] bool is_logged() const { return static_cast<bool>(resources_.on_decision); }
  void log(std::string_view line) const;

  // Runs task(0) to task(count - 1) in parallel, checking for a stop before each. A task's exception reaches the
  // caller. Stages may nest.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task, Site site = Site::current());
  void for_each(const Blocks& blocks, const std::function<void(const Block&)>& task, Site site = Site::current()) {
    const auto block_task = [&](std::size_t index) { task(blocks[index]); };
    for_each(blocks.count(), block_task, site);
  }

  // The same for a recursion. While the caller waits, its thread takes up other tasks of the recursion and of the stage
  // around it. So none of those may hold a lock, or a thread's own scratch, across this call.
  void fork(std::size_t count, const std::function<void(std::size_t)>& task, Site site = Site::current());

  // Runs independent steps side by side. Each may have stages of its own, but none that is shared between processes.
  void overlap(const std::function<void()>& first, const std::function<void()>& second, Site site = Site::current()) {
    const auto either = [&](std::size_t index) { index == 0 ? first() : second(); };
    for_each(2, either, site);
  }

  // Runs task(block) for each block and returns the results in order.
  template <class Task>
  auto map(const Blocks& blocks, const Task& task, Site site = Site::current()) {
    std::vector<std::invoke_result_t<Task, Block>> results(blocks.count());
    static_assert(!std::is_same_v<decltype(results), std::vector<bool>>, "threads cannot share a vector<bool>");
    const auto keep = [&](const Block& block) { results[block.index] = task(block); };
    for_each(blocks, keep, site);
    return results;
  }

  // Whether test(id) is true for some id of the blocks.
  template <class Test>
  bool any_of(const Blocks& blocks, const Test& test, Site site = Site::current()) {
    std::atomic<bool> found = false;
    const auto search = [&](const Block& block) {
      if (!found && std::ranges::any_of(block.ids(), test)) found = true;
    };
    for_each(blocks, search, site);
    return found;
  }

  // Runs task(0) to task(count - 1), begun in that order and spread over all processes, and gives each process every
  // result. A stop leaves the unfinished ones empty; the caller keeps what it can of the others and then calls
  // throw_stopped().
  template <class Task>
  auto share(std::string_view stage, std::size_t count, const Task& task, Site site = Site::current()) {
    using Record = std::invoke_result_t<Task, std::size_t>;
    static_assert(std::is_trivially_copyable_v<Record>);
    constexpr std::size_t kStride = sizeof(Record) + 1;  // The last byte says "finished".
    std::vector<std::optional<Record>> records(count);
    std::vector<std::byte> bytes(exchange_ != nullptr ? count * kStride : 0);
    const auto keep = [&](std::size_t index) {
      const Record& record = records[index].emplace(task(index));
      if (bytes.empty()) return;
      std::memcpy(&bytes[index * kStride], &record, sizeof(Record));
      bytes[index * kStride + sizeof(Record)] = std::byte{1};
    };
    share_bytes(stage, count, bytes, keep, site);
    for (std::size_t index = 0; index < bytes.size() / kStride; ++index) {
      if (bytes[index * kStride + sizeof(Record)] == std::byte{0}) continue;
      std::memcpy(static_cast<void*>(&records[index].emplace()), &bytes[index * kStride], sizeof(Record));
    }
    return records;
  }

  // Whether there are other ranks.
  [[nodiscard]] bool is_shared() const { return exchange_ != nullptr; }

  // Throws the Interrupted that explains an unfinished task of share().
  [[noreturn]] void throw_stopped() const;

 private:
  using Clock = std::chrono::steady_clock;

  void share_bytes(std::string_view stage, std::size_t count, std::span<std::byte> records,
                   const std::function<void(std::size_t)>& task, Site site);
  void run_loop(std::size_t count, const std::function<void(std::size_t)>& task, bool is_isolated, Site site);

  StandardFloats floats_;
  Resources resources_;
  Exchange* exchange_;
  Tuning tuning_;
  std::unique_ptr<ThreadPool> pool_;
  Clock::time_point start_ = Clock::now();
  mutable std::mutex report_mutex_;
  std::atomic<std::size_t> reported_stage_ = 0;  // As a hash.
  Clock::time_point next_report_ = start_;
};

// Carries an exception of a user's callback past the engine's own handlers. The public functions unwrap it.
struct CallbackFailure {
  std::exception_ptr exception;
};

}  // namespace lllcount
