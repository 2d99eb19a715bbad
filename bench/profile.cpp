// Reads and counts one file, and prints the work and the critical path of its task graph: as JSON, and on standard
// error as a table of where that path lies.
//
// One thread runs all tasks, on its CPU clock. The graph is the same in every run, so each stretch of it counts with
// its median over the runs; otherwise the longest task of a stage would be whichever an interrupt hit. Each run is a
// new process, which pays for its own page faults.
#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <exception>
#include <memory>
#include <string>

#include "formats/read.hpp"
#include "pipeline/pipeline.hpp"
#include "program/memory_limit.hpp"
#include "runtime/profile.hpp"

namespace lllcount {
namespace {

using Marks = std::deque<Mark>;

Marks run_once(const std::string& path, double epsilon) {
  Options options;
  options.epsilon = epsilon;
  TaskProfile profile;
  Runtime runtime(options.resources, nullptr, &profile);
  const Instance instance = read_file(path, {}, runtime);
  const Result result = count(instance, options, runtime);
  profile.mark(Event::call_ends);
  if (result.status != Status::ok) throw Error(result.reason);
  return std::move(profile.marks);
}

// The child has the same addresses, so its marks mean the same here.
Marks run_in_child(const std::string& path, double epsilon) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
  const pid_t child = file ? fork() : -1;
  if (child == 0) {
    for (const Mark& mark : run_once(path, epsilon)) {
      if (std::fwrite(&mark, sizeof(mark), 1, file.get()) != 1) _exit(1);
    }
    _exit(std::fflush(file.get()) == 0 ? 0 : 1);
  }
  int status = 1;
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) throw Error("a run failed");
  std::rewind(file.get());
  Marks marks;
  for (Mark mark{}; std::fread(&mark, sizeof(mark), 1, file.get()) == 1;) marks.push_back(mark);
  return marks;
}

Marks medians(const std::vector<Marks>& runs) {
  Marks marks = runs.front();
  for (const Marks& run : runs) {
    if (!std::ranges::equal(run, marks, {}, &Mark::event, &Mark::event)) throw Error("the runs differ in their tasks");
  }
  std::vector<double> seconds(runs.size());
  for (std::size_t index = 0; index < marks.size(); ++index) {
    std::ranges::transform(runs, seconds.begin(), [&](const Marks& run) { return run[index].seconds; });
    std::ranges::sort(seconds);
    marks[index].seconds = seconds[seconds.size() / 2];
  }
  return marks;
}

void print(const Span& span) {
  fmt::print(stderr, "{:>9} {:>9} {:>7}\n", "path, ms", "work, ms", "count");
  for (const Stretch& stretch : span.stretches) {
    if (stretch.critical_path < span.critical_path / 200 && stretch.work < span.work / 200) continue;
    fmt::print(stderr, "{:9.3f} {:9.1f} {:7}  {}\n", 1e3 * stretch.critical_path, 1e3 * stretch.work, stretch.count,
               stretch.name);
  }
  fmt::print("{{\"work\": {:.6f}, \"critical_path\": {:.6f}, \"ratio\": {:.1f}}}\n", span.work, span.critical_path,
             span.work / span.critical_path);
}

}  // namespace
}  // namespace lllcount

int main(int argc, char** argv) {
  if (argc != 3 && argc != 4) {
    fmt::print(stderr, "usage: lllcount-profile FILE EPSILON [RUNS]\n");
    return 2;
  }
  try {
    lllcount::cli::prepare_memory();
    const double epsilon = std::stod(argv[2]);
    std::vector<lllcount::Marks> runs(argc == 4 ? static_cast<std::size_t>(std::max(std::stoi(argv[3]), 1)) : 1);
    for (lllcount::Marks& run : runs) run = lllcount::run_in_child(argv[1], epsilon);
    lllcount::print(lllcount::span_of(lllcount::medians(runs)));
  } catch (const std::exception& error) {
    fmt::print(stderr, "lllcount-profile: {}\n", error.what());
    return 1;
  }
  return 0;
}
