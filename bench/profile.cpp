// Reads and counts one file, and prints the work and the critical path of its task graph: as JSON, and on standard
// error as a table of where that path lies.
//
// One thread runs all tasks, on its CPU clock. The graph is the same in every run, so each stretch of it counts with
// its median over the runs; otherwise the longest task of a stage would be whichever an interrupt hit. Each run is a
// new process, which makes the call twice. Both fault in their large arrays, and the first also its code, libraries and
// heap.
#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <memory>
#include <string>

#include "io/read.hpp"
#include "program/memory_limit.hpp"
#include "program/stock.hpp"
#include "queries/count/pipeline.hpp"
#include "runtime/profile.hpp"

namespace lllcount {
namespace {

using Marks = std::deque<Mark>;

Marks run_once(const std::string& path, double epsilon) {
  Options options;
  options.epsilon = epsilon;
  TaskProfile profile;
  Runtime runtime(options.resources, nullptr, &profile);
  cli::stock::grow_to(cli::stock::needed_for(path), runtime);
  const Instance instance = read_file(path, {}, runtime);
  cli::stock::grow_to(cli::stock::needed_for(instance), runtime);
  const Result result = count(instance, options, runtime);
  profile.mark(Event::call_ends);
  if (result.status != Status::ok) throw Error(result.reason);
  return std::move(profile.marks);
}

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

File scratch_file() {
  File file(std::tmpfile(), std::fclose);
  if (!file) throw Error("cannot make a temporary file");
  return file;
}

bool save(const Marks& marks, const File& file) {
  const auto write = [&](const Mark& mark) { return std::fwrite(&mark, sizeof(mark), 1, file.get()) == 1; };
  return std::ranges::all_of(marks, write) && std::fflush(file.get()) == 0;
}

Marks load(const File& file) {
  std::rewind(file.get());
  Marks marks;
  for (Mark mark{}; std::fread(&mark, sizeof(mark), 1, file.get()) == 1;) marks.push_back(mark);
  return marks;
}

// The first and the second call of a new process. It has the same addresses, so its marks mean the same here.
std::array<Marks, 2> run_in_child(const std::string& path, double epsilon) {
  const std::array files{scratch_file(), scratch_file()};
  const pid_t child = fork();
  if (child == 0) {
    for (const File& file : files) {
      if (!save(run_once(path, epsilon), file)) _exit(1);
      cli::stock::clear();
    }
    _exit(0);
  }
  int status = 1;
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) throw Error("a run failed");
  return {load(files[0]), load(files[1])};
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

void print_table(const Span& first, const Span& second) {
  fmt::print(stderr, "{:>9} {:>9} {:>9} {:>7}\n", "path, ms", "2nd call", "work, ms", "count");
  for (const Stretch& stretch : first.stretches) {
    if (stretch.critical_path < first.critical_path / 300 && stretch.work < first.work / 200) continue;
    const auto again = std::ranges::find(second.stretches, stretch.name, &Stretch::name);
    fmt::print(stderr, "{:9.3f} {:9.3f} {:9.1f} {:7}  {}\n", 1e3 * stretch.critical_path,
               again == second.stretches.end() ? 0 : 1e3 * again->critical_path, 1e3 * stretch.work, stretch.count,
               stretch.name);
  }
}

std::string json_of(const Span& span) {
  return fmt::format(R"("work": {:.6f}, "critical_path": {:.6f}, "ratio": {:.1f})", span.work, span.critical_path,
                     span.work / span.critical_path);
}

void profile(const std::string& path, double epsilon, int runs) {
  std::vector<Marks> firsts;
  std::vector<Marks> seconds;
  for (int run = 0; run < std::max(runs, 1); ++run) {
    auto [first, second] = run_in_child(path, epsilon);
    firsts.push_back(std::move(first));
    seconds.push_back(std::move(second));
  }
  const Span second = span_of(medians(seconds));
  const Span first = span_of(medians(firsts));
  print_table(first, second);
  fmt::print("{{{}, \"second_call\": {{{}}}}}\n", json_of(first), json_of(second));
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
    lllcount::profile(argv[1], std::stod(argv[2]), argc == 4 ? std::stoi(argv[3]) : 1);
  } catch (const std::exception& error) {
    fmt::print(stderr, "lllcount-profile: {}\n", error.what());
    return 1;
  }
  return 0;
}
