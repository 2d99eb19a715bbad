#include "runtime/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <map>
#include <string_view>

namespace lllcount {
namespace {

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

std::string place_of(const std::source_location& stage) {
  const std::string_view file = stage.file_name();
  return fmt::format("{}:{}", file.substr(file.rfind('/') + 1), stage.line());
}

std::string stretch_name(const Mark* from, const Mark& to) {
  const std::string end = to.event == Event::call_ends ? "the end" : place_of(to.stage);
  if (from == nullptr) return "serial, from the start to " + end;
  if (from->event == Event::task_begins && to.event == Event::task_ends) return "tasks of " + end;
  return fmt::format("serial, from {} to {}", place_of(from->stage), end);
}

// A chain of stretches, each of which waits for the one before.
struct Chain {
  double seconds = 0;
  std::map<Stretch*, double> parts;
};

struct OpenStage {
  Chain before;
  Chain longest;  // To the end of a finished task.
};

void keep_longer(Chain& longest, Chain& other) {
  if (other.seconds > longest.seconds) std::swap(longest, other);
}

}  // namespace

TaskProfile::TaskProfile() : last_(thread_seconds()) {}

void TaskProfile::mark(Event event, std::source_location stage) {
  marks.push_back({event, stage, thread_seconds() - last_});
  last_ = thread_seconds();
}

Span span_of(const std::deque<Mark>& marks) {
  std::map<std::string, Stretch> stretches;
  std::vector<OpenStage> open;
  Chain chain;
  const Mark* last = nullptr;
  for (const Mark& mark : marks) {
    const bool is_between_tasks = mark.event == Event::task_begins || mark.event == Event::stage_ends;
    if (!is_between_tasks) {
      Stretch& stretch = stretches[stretch_name(last, mark)];
      ++stretch.count;
      stretch.work += mark.seconds;
      chain.seconds += mark.seconds;
      chain.parts[&stretch] += mark.seconds;
    }
    last = &mark;
    if (mark.event == Event::loop_begins) {
      open.push_back({chain, {}});
    } else if (mark.event == Event::task_ends) {
      keep_longer(open.back().longest, chain);
      chain = open.back().before;
    } else if (mark.event == Event::stage_ends) {
      keep_longer(chain, open.back().longest);
      open.pop_back();
    }
  }

  Span span{0, chain.seconds, {}};
  for (auto& [name, stretch] : stretches) {
    span.work += stretch.work;
    span.stretches.push_back({name, stretch.count, stretch.work, chain.parts[&stretch]});
  }
  std::ranges::stable_sort(span.stretches, std::greater(), &Stretch::critical_path);
  return span;
}

}  // namespace lllcount
