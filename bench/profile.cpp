// Reads and counts one file, and prints the work and the critical path of its task graph as JSON.
//
// It runs on one thread, so that no task's time includes waiting for a core. Time outside every stage is serial, and
// counts in both figures.
#include <fmt/format.h>

#include <chrono>
#include <cstdio>
#include <exception>
#include <string>

#include "formats/read.hpp"
#include "pipeline/pipeline.hpp"

namespace {

void profile(const std::string& path, double epsilon) {
  lllcount::Options options;
  options.epsilon = epsilon;
  options.resources.threads = 1;
  lllcount::TaskProfile stages;
  lllcount::Runtime runtime(options.resources, nullptr, &stages);

  const auto start = std::chrono::steady_clock::now();
  const lllcount::Instance instance = lllcount::read_file(path, {}, runtime);
  const lllcount::Result result = lllcount::count(instance, options, runtime);
  const double serial = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() - stages.wall;

  if (result.status != lllcount::Status::ok) throw lllcount::Error(result.reason);
  fmt::print("{{\"serial\": {}, \"work\": {}, \"critical_path\": {}}}\n", serial, serial + stages.work,
             serial + stages.critical_path);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    fmt::print(stderr, "usage: lllcount-profile FILE EPSILON\n");
    return 2;
  }
  try {
    profile(argv[1], std::stod(argv[2]));
  } catch (const std::exception& error) {
    fmt::print(stderr, "lllcount-profile: {}\n", error.what());
    return 1;
  }
  return 0;
}
