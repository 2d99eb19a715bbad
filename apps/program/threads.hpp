// The program's own threads, which do no counting.
#pragma once

#include <functional>
#include <thread>

namespace lllcount::cli {

// Throws Error, with advice, if the system refuses.
std::jthread start_thread(std::function<void()> work);

// Calls `on_tick` ten times a second, until the result is destroyed.
[[nodiscard]] std::jthread start_ticking(std::function<void()> on_tick);

}  // namespace lllcount::cli
