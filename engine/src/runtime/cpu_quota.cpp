#include "runtime/cpu_quota.hpp"

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <limits>
#include <sstream>
#include <string>

namespace lllcount {
namespace {

namespace fs = std::filesystem;

constexpr unsigned kNoQuota = std::numeric_limits<unsigned>::max();

bool lists_cpu(const std::string& names) { return ("," + names + ",").find(",cpu,") != std::string::npos; }

// The process's group in the hierarchy that controls CPU time.
struct Group {
  fs::path path;
  bool is_version_2;
};

// Each line is NUMBER:CONTROLLERS:PATH. Version 2 names no controllers, and has those that version 1 leaves to it.
std::optional<Group> own_group(const fs::path& root) {
  std::ifstream file(root / "proc/self/cgroup");
  std::optional<Group> group;
  std::string number;
  std::string controllers;
  std::string path;
  while (std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, path)) {
    if (lists_cpu(controllers)) return Group{path, false};
    if (controllers.empty()) group = Group{path, true};
  }
  return group;
}

// A group without a quota says "max" or -1.
unsigned quota_of(const fs::path& folder, bool is_version_2) {
  std::int64_t time = 0;
  std::int64_t period = 0;
  if (is_version_2) {
    std::ifstream(folder / "cpu.max") >> time >> period;
  } else {
    std::ifstream(folder / "cpu.cfs_quota_us") >> time;
    if (time > 0) std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  if (time <= 0 || period <= 0) return kNoQuota;
  return static_cast<unsigned>(std::min<std::int64_t>((time - 1) / period + 1, kNoQuota));
}

// A line is "ID PARENT DEVICE TOP PLACE ... - TYPE SOURCE OPTIONS", where TOP is the group that is mounted at PLACE.
unsigned quota_in_mount(const std::string& line, const Group& group, const fs::path& root) {
  const std::size_t dash = line.find(" - cgroup");
  if (dash == std::string::npos) return kNoQuota;
  std::string skipped;
  std::string type;
  std::string options;
  std::istringstream(line.substr(dash)) >> skipped >> type >> skipped >> options;
  if (group.is_version_2 ? type != "cgroup2" : !lists_cpu(options)) return kNoQuota;
  fs::path top;
  fs::path place;
  std::istringstream(line) >> skipped >> skipped >> skipped >> top >> place;

  fs::path folder = root / place.relative_path();
  unsigned quota = quota_of(folder, group.is_version_2);
  for (const fs::path& step : group.path.lexically_relative(top)) {
    if (step == "..") return kNoQuota;  // The mount shows other groups than ours.
    if (step != ".") quota = std::min(quota, quota_of(folder /= step, group.is_version_2));
  }
  return quota;
}

}  // namespace

std::optional<unsigned> cpu_quota(const fs::path& root) {
  const std::optional<Group> group = own_group(root);
  if (!group) return std::nullopt;
  unsigned quota = kNoQuota;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) quota = std::min(quota, quota_in_mount(line, *group, root));
  return quota == kNoQuota ? std::nullopt : std::optional(quota);
}

}  // namespace lllcount
