// Progress on standard error: a bar on a terminal, and a line now and then elsewhere.
#pragma once

#include <chrono>
#include <lllcount/options.hpp>
#include <mutex>
#include <string>
#include <string_view>

namespace lllcount::cli {

// Safe from any thread. It allocates only when it is made, so it keeps working at the memory limit.
class ProgressBar {
 public:
  explicit ProgressBar(bool visible);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { hide(); }

  void update(const Progress& progress);
  // Call this a few times a second. The clock on the bar runs even while the engine has nothing to report.
  void draw();
  // Prints a line of its own.
  void print(std::string_view line);
  // Erases the bar for good.
  void hide();

 private:
  using Clock = std::chrono::steady_clock;

  void erase();
  [[nodiscard]] double seconds_left(Clock::time_point now) const;

  std::mutex mutex_;
  bool visible_;
  bool on_terminal_;
  bool drawn_ = false;
  std::string stage_;
  double fraction_ = 0;
  double first_fraction_ = 0;  // Of this stage.
  Clock::time_point start_ = Clock::now();
  Clock::time_point stage_start_ = start_;
  Clock::time_point next_draw_ = start_;
};

}  // namespace lllcount::cli
