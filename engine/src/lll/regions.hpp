// Cutting a graph into small connected regions, which all grow at once.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "lll/links.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

using RegionId = std::uint32_t;

// The regions that one task grows.
struct Patch {
  struct Member {
    ConstraintId id;
    RegionId region;
  };

  std::deque<Member> members;  // A vector's growth would hold up a whole level.
  std::vector<RegionId> neighbours;
};

struct Region {
  std::uint32_t size;
  std::uint32_t degree;
  const RegionId* first_neighbour;

  [[nodiscard]] std::span<const RegionId> neighbours() const { return {first_neighbour, degree}; }
};

struct Regions {
  std::deque<Patch> patches;  // These must not move, since regions point into them.
  Buffer<Region> regions;
};

// Each constraint joins the nearest seed, and the first of those that are equally near.
Regions grow_regions(const Links& links, Runtime& runtime);

}  // namespace lllcount
