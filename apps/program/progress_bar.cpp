#include "program/progress_bar.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

#include "program/outcome.hpp"

namespace lllcount::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kLongestStage = 40;
constexpr std::size_t kBarWidth = 20;

double in_seconds(std::chrono::duration<double> duration) { return duration.count(); }

void append_time(fmt::memory_buffer& line, double seconds) {
  const auto out = std::back_inserter(line);
  if (seconds < 100) {
    fmt::format_to(out, "{:.1f} s", seconds);
  } else if (seconds < 6000) {
    fmt::format_to(out, "{:.1f} min", seconds / 60);
  } else {
    fmt::format_to(out, "{:.3g} h", seconds / 3600);
  }
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar(bool visible) : visible_(visible), on_terminal_(isatty(STDERR_FILENO) == 1) {
  stage_.reserve(kLongestStage);
  // A run that is over in a blink needs no bar.
  if (on_terminal_) next_draw_ += 300ms;
}

void ProgressBar::update(const Progress& progress) {
  const std::scoped_lock lock(mutex_);
  const std::string_view stage = progress.stage.substr(0, kLongestStage);
  const double fraction = progress.fraction > 0 ? std::min(progress.fraction, 1.0) : 0;
  // Threads report slightly out of order, but a long step back is a new round of the same stage.
  if (stage != stage_ || fraction < fraction_ - 0.05) {
    stage_ = stage;
    stage_start_ = Clock::now();
    first_fraction_ = fraction;
  }
  fraction_ = fraction;
}

double ProgressBar::seconds_left(Clock::time_point now) const {
  if (fraction_ <= first_fraction_) return 0;
  return in_seconds(now - stage_start_) * (1 - fraction_) / (fraction_ - first_fraction_);
}

void ProgressBar::draw() {
  const std::scoped_lock lock(mutex_);
  const auto now = Clock::now();
  // The count is not to wait for a reader of its progress.
  if (!visible_ || now < next_draw_ || would_block(STDERR_FILENO)) return;
  fmt::memory_buffer line;
  const auto out = std::back_inserter(line);
  const auto filled = static_cast<std::size_t>(fraction_ * kBarWidth);
  fmt::format_to(out, "[{:#<{}}{:.<{}}] {:3}% {}, ", "", filled, "", kBarWidth - filled,
                 static_cast<int>(100 * fraction_), stage_);
  append_time(line, in_seconds(now - start_));
  if (const double left = seconds_left(now); left > 0) {
    fmt::format_to(out, ", about ");
    append_time(line, left);
    fmt::format_to(out, " left in this round");
  }
  if (on_terminal_) {
    // A line that wrapped could not be overwritten.
    line.resize(std::min(line.size(), terminal_width() - 1));
    fmt::format_to(out, "\x1b[K\r");
    drawn_ = true;
  } else {
    line.push_back('\n');
    // The lines thin out, so that the log of a long job stays short.
    next_draw_ = now + std::clamp<Clock::duration>((now - start_) / 10, 1s, 60s);
  }
  tell({line.data(), line.size()});
}

void ProgressBar::erase() {
  if (drawn_) tell("\r\x1b[K");
  drawn_ = false;
}

void ProgressBar::print(std::string_view line) {
  const std::scoped_lock lock(mutex_);
  erase();
  tell(line);
  tell("\n");
}

void ProgressBar::hide() {
  const std::scoped_lock lock(mutex_);
  erase();
  visible_ = false;
}

}  // namespace lllcount::cli
