// The work and the critical path of a call's task graph, on the CPU clock of the one thread that runs all of it.
#pragma once

#include <cstdint>
#include <deque>
#include <source_location>
#include <string>
#include <vector>

namespace lllcount {

// All tasks of a loop may start when it begins, and what follows it waits for the last of them.
enum class Event : std::uint8_t { loop_begins, task_begins, task_ends, stage_ends, call_ends };

struct Mark {
  Event event;
  std::source_location stage;
  double seconds;  // Since the mark before.
};

// The marks of one call. On one thread, they are the same in every run but for their seconds.
class TaskProfile {
 public:
  TaskProfile();

  void mark(Event event, std::source_location stage = {});

  std::deque<Mark> marks;

 private:
  double last_;
};

// The tasks of one stage, or the serial stretches between two.
struct Stretch {
  std::string name;
  std::size_t count = 0;
  double work = 0;
  double critical_path = 0;  // Its seconds on the critical path of the whole.
};

struct Span {
  double work = 0;
  double critical_path = 0;
  std::vector<Stretch> stretches;  // The longest on the critical path first.
};

// For marks that end with the call's end.
Span span_of(const std::deque<Mark>& marks);

}  // namespace lllcount
