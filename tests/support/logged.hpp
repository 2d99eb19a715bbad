// A runtime that keeps the log of decisions and the shape of the task graph.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/extended_float.hpp"
#include "support/task_counts.hpp"

namespace lllcount::testing {

struct Logged {
  explicit Logged(Tuning tuning = {}) : runtime(resources(), nullptr, heard(std::move(tuning))) {}

  // The lines that contain `words`.
  [[nodiscard]] std::vector<std::string> with(std::string_view words) const {
    std::vector<std::string> found;
    std::ranges::copy_if(lines, std::back_inserter(found),
                         [&](const std::string& line) { return line.find(words) != std::string::npos; });
    return found;
  }

  std::vector<std::string> lines;
  TaskCounts tasks;
  Runtime runtime;

 private:
  Resources resources() {
    return {.threads = 1, .on_decision = [this](std::string_view line) { lines.emplace_back(line); }};
  }
  Tuning heard(Tuning tuning) {
    tasks.listen_to(tuning);
    return tuning;
  }
};

// The exact counter never gets a turn, and the samplers wait for nobody.
inline Tuning without_exact_counting() {
  return {.first_budget = {50, 0},
          .noticeable_budget = {100, 0},
          .last_budget = {2e6, 0},
          .sampling_toll = 0,
          .glance_size = 0,
          .least_exact_steps = kInfinity,
          .first_round = 100};
}

}  // namespace lllcount::testing
