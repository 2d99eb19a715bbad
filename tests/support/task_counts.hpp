// The shape of a call's task graph, for tests that must know that a split really happens.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>

#include "runtime/runtime.hpp"

namespace lllcount::testing {

struct TaskCounts {
  std::size_t tasks = 0;
  std::size_t widest = 0;                     // The most tasks of one stage.
  std::map<std::string, std::size_t> splits;  // By the name of a file, its stages of several tasks.

  // For a runtime of one thread.
  void listen_to(Tuning& tuning) {
    tuning.on_stage = [this](std::source_location stage, std::size_t count) {
      const std::string_view path = stage.file_name();
      tasks += count;
      widest = std::max(widest, count);
      if (count > 1) ++splits[std::string(path.substr(path.rfind('/') + 1))];
    };
  }
};

// Runs call(runtime) on one thread.
template <class Call>
TaskCounts task_counts(const Call& call) {
  TaskCounts counts;
  Tuning tuning;
  counts.listen_to(tuning);
  Runtime runtime({.threads = 1}, nullptr, tuning);
  call(runtime);
  return counts;
}

}  // namespace lllcount::testing
