#include "program/signals.hpp"

#include <pthread.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <utility>

#include "program/outcome.hpp"
#include "program/threads.hpp"

namespace lllcount::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds kPatience{1};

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

// A thread that writes to a stream holds its lock.
bool has_blocked_writer(int descriptor, std::FILE* stream) {
  if (!would_block(descriptor)) return false;
  if (ftrylockfile(stream) != 0) return true;
  funlockfile(stream);
  return false;
}

[[noreturn]] void end_with(ExitCode code, std::string_view last_words) {
  if (!would_block(STDERR_FILENO)) std::ignore = write(STDERR_FILENO, last_words.data(), last_words.size());
  end_process(code);
}

// It waits for nothing but signals, so it hears them whatever blocks the other threads.
[[noreturn]] void listen(std::stop_source& stop) {
  const sigset_t signals = stop_signals();
  while (sigwaitinfo(&signals, nullptr) < 0) continue;
  stop.request_stop();
  const auto first_signal = Clock::now();
  auto last_unblocked = first_signal;
  while (true) {
    const timespec tick{0, 100'000'000};
    // Launchers such as timeout(1) deliver one signal twice, which is not the user insisting.
    if (sigtimedwait(&signals, nullptr, &tick) > 0 && Clock::now() > first_signal + kPatience) {
      end_with(ExitCode::not_reached, "lllcount: ended by a second signal, without a result\n");
    }
    if (!has_blocked_writer(STDOUT_FILENO, stdout) && !has_blocked_writer(STDERR_FILENO, stderr)) {
      last_unblocked = Clock::now();
    } else if (Clock::now() > last_unblocked + kPatience) {
      end_with(ExitCode::failed, "lllcount: cannot write the output: a signal came, and nobody is reading\n");
    }
  }
}

}  // namespace

void hold_stop_signals() { mask_stop_signals(SIG_BLOCK); }

void release_stop_signals() { mask_stop_signals(SIG_UNBLOCK); }

void listen_for_stop_signals(std::stop_source stop) {
  start_thread([stop = std::move(stop)]() mutable { listen(stop); }).detach();
}

}  // namespace lllcount::cli
