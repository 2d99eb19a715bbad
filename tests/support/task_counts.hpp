// The shape of a call's task graph, for tests that must know that a split really happens.
#pragma once

#include <algorithm>
#include <vector>

#include "runtime/profile.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::testing {

struct TaskCounts {
  std::size_t tasks = 0;
  std::size_t widest = 0;  // The most tasks of one stage.
  std::size_t depth = 0;   // The most stages inside each other.
};

// Runs call(runtime) on one thread.
template <class Call>
TaskCounts task_counts(const Call& call) {
  TaskProfile profile;
  Runtime runtime({}, nullptr, &profile);
  call(runtime);
  TaskCounts counts;
  std::vector<std::size_t> open;
  for (const Mark& mark : profile.marks) {
    if (mark.event == Event::loop_begins) open.push_back(0);
    if (mark.event == Event::stage_ends) open.pop_back();
    if (mark.event != Event::task_begins) continue;
    counts = {counts.tasks + 1, std::max(counts.widest, ++open.back()), std::max(counts.depth, open.size())};
  }
  return counts;
}

}  // namespace lllcount::testing
