// The thread that listens for signals and keeps time while the others work.
#pragma once

#include <atomic>
#include <functional>
#include <stop_token>
#include <thread>

namespace lllcount::cli {

// Holds back SIGINT, SIGTERM and SIGUSR1 for a Watcher, in this thread and those that it starts from now on.
void hold_stop_signals();

// Lets those signals end the process again, for a command that has no partial result to save.
void release_stop_signals();

// Requests a stop on the first of those signals, and calls `on_tick` ten times a second. A signal that comes more
// than a second after the first ends the process.
class Watcher {
 public:
  Watcher(std::stop_source stop, std::function<void()> on_tick);
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  ~Watcher();

 private:
  void watch();

  std::stop_source stop_;
  std::function<void()> on_tick_;
  std::atomic<bool> finished_ = false;
  std::thread thread_;
};

}  // namespace lllcount::cli
