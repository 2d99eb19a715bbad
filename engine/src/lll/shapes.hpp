// Recognising parts of a problem that are copies of each other.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/stack_map.hpp"
#include "lll/problem.hpp"

namespace lllcount {

using Words = std::vector<std::uint32_t>;

// For each payload, the first one with the same rows.
std::vector<std::uint32_t> payload_classes(const System& system);

// Whether a few stretches of the problem suggest that its marginals repeat.
bool looks_repetitive(const Problem& problem, Runtime& runtime);

// A constraint's shape is everything that an expansion can read of it (its kind, its bounds, its variables'
// distributions and occurrence lists), with the ids of variables and constraints taken relative to its own. Equal
// shapes have equal numbers, found by comparing them in full.
class Shapes {
 public:
  Shapes(const Problem& problem, std::span<const std::uint32_t> payload_classes, Runtime& runtime);

  // The number of the constraint's shape; 0 if it was not recorded, and equals no other.
  [[nodiscard]] std::uint32_t of(ConstraintId id) const { return places_[id].shape; }

  // The constraints of `footprint` as seen from `root`. Empty if one of them has no shape.
  [[nodiscard]] Words pattern(ConstraintId root, const StackSet& footprint) const;

  // Whether the same shapes stand at the same offsets from `root`. The two footprints are then one sub-instance
  // under two namings, and an expansion takes the same steps on both.
  [[nodiscard]] bool matches(ConstraintId root, std::span<const std::uint32_t> pattern) const;

 private:
  struct Place {
    std::uint32_t shape;
    Variable anchor;  // The constraint's first variable.
  };
  Buffer<Place> places_;
};

}  // namespace lllcount
