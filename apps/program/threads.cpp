#include "program/threads.hpp"

#include <fmt/format.h>

#include <chrono>
#include <condition_variable>
#include <lllcount/errors.hpp>
#include <mutex>
#include <system_error>

namespace lllcount::cli {
namespace {

template <class Work>
std::jthread start(Work work) {
  try {
    return std::jthread(std::move(work));
  } catch (const std::system_error& error) {
    throw Error(fmt::format("cannot start a thread: {}; check the limits on processes, memory and stack size",
                            error.code().message()));
  }
}

}  // namespace

std::jthread start_thread(std::function<void()> work) { return start(std::move(work)); }

std::jthread start_ticking(std::function<void()> on_tick) {
  // Made here, because it allocates, which in the new thread could meet the memory limit.
  auto alarm = std::make_unique<std::condition_variable_any>();
  return start([on_tick = std::move(on_tick), alarm = std::move(alarm)](const std::stop_token& end) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    while (!alarm->wait_for(lock, end, std::chrono::milliseconds(100), [&] { return end.stop_requested(); })) on_tick();
  });
}

}  // namespace lllcount::cli
