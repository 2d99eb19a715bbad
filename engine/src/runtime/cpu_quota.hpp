// The share of the machine that a container or a service manager allows this process.
#pragma once

#include <filesystem>
#include <optional>

namespace lllcount {

// The tightest CPU quota of the process's control group and of those above it, in cores and rounded up. It reads
// /proc and the mounted groups, of either version, under `root`. What cannot be read sets no quota.
std::optional<unsigned> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace lllcount
