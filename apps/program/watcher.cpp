#include "program/watcher.hpp"

#include <pthread.h>

#include <chrono>
#include <csignal>
#include <utility>

#include "program/outcome.hpp"

namespace lllcount::cli {
namespace {

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGUSR1}) sigaddset(&signals, number);
  return signals;
}

void mask_stop_signals(int how) {
  const sigset_t signals = stop_signals();
  pthread_sigmask(how, &signals, nullptr);
}

}  // namespace

void hold_stop_signals() { mask_stop_signals(SIG_BLOCK); }

void release_stop_signals() { mask_stop_signals(SIG_UNBLOCK); }

Watcher::Watcher(std::stop_source stop, std::function<void()> on_tick)
    : stop_(std::move(stop)), on_tick_(std::move(on_tick)), thread_([this] { watch(); }) {}

Watcher::~Watcher() {
  finished_ = true;
  pthread_kill(thread_.native_handle(), SIGUSR1);  // Wakes it, so that the join takes no tick.
  thread_.join();
}

void Watcher::watch() {
  using Clock = std::chrono::steady_clock;
  const sigset_t signals = stop_signals();
  const timespec tick{0, 100'000'000};
  // Launchers such as timeout(1) deliver one signal twice, which is not the user insisting.
  auto insists_from = Clock::time_point::max();
  while (true) {
    const bool signalled = sigtimedwait(&signals, nullptr, &tick) > 0;
    if (finished_) return;
    if (signalled && Clock::now() > insists_from) {
      tell("lllcount: ended by a second signal, without a result\n");
      end_process(ExitCode::not_reached);
    }
    if (signalled && stop_.request_stop()) insists_from = Clock::now() + std::chrono::seconds(1);
    on_tick_();
  }
}

}  // namespace lllcount::cli
