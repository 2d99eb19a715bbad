// The thread on each rank that answers messages while the others count.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>

#include "mpi/dispenser.hpp"
#include "mpi/world.hpp"

namespace lllcount::mpi {

enum class Trouble { none, signal, time, memory, error };

// On rank 0 it hands out tasks and keeps the job's time limit. It also carries a stop from any rank to all: each
// other rank sends rank 0 exactly one notice, when it is in trouble or done, and gets exactly one back. So no
// message is left over at the end.
class Courier {
 public:
  Courier(const World& world, std::stop_source stop);
  Courier(const Courier&) = delete;
  Courier& operator=(const Courier&) = delete;
  ~Courier() { finish(); }

  // Call it on every rank, before any claims a task of the stage.
  void open_stage(std::size_t tasks) { dispenser_.refill(tasks); }
  Chunk claim(std::size_t threads);

  void set_time_limit(std::chrono::duration<double> limit);
  [[nodiscard]] std::chrono::duration<double> time_left() const;
  // Stops the job on every rank, after an error on this one.
  void raise();
  [[nodiscard]] bool stopping() const { return stop_.stop_requested(); }
  // Why a stage cannot begin, in the words of the library.
  [[nodiscard]] const char* stop_reason() const;
  // Whether this rank may have cut any work short. Never late, unlike the notices.
  [[nodiscard]] bool troubled() const { return own_trouble() != Trouble::none; }

  // Says that this rank is done; on rank 0, that stops the others.
  void sign_off() { done_ = true; }
  // Signs off and waits for the last notice.
  void finish();
  // After finish(), on rank 0: what stopped the job, unless rank 0's own result can say.
  [[nodiscard]] std::optional<std::string> explanation() const;

 private:
  using Clock = std::chrono::steady_clock;
  struct Notice {
    Trouble trouble = Trouble::none;
    int rank = 0;
  };

  [[nodiscard]] Trouble own_trouble() const;
  void serve();
  void listen();

  const World& world_;
  std::stop_source stop_;
  Dispenser dispenser_;
  Clock::time_point start_ = Clock::now();
  std::atomic<Clock::time_point> last_claim_ = start_;
  std::atomic<double> deadline_;  // In seconds from the start.
  std::atomic<bool> raised_ = false;
  std::atomic<bool> done_ = false;
  Notice first_trouble_;
  std::jthread thread_;
};

}  // namespace lllcount::mpi
