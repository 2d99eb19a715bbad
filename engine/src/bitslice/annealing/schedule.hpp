// The temperatures 1 = t_0 > t_1 > ... > t_K = 0 that a run passes through. At temperature t a violation costs a factor
// t.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace lllcount::annealing {

// The range is cut into stages, evenly in the square root of t. Stage s lies between floor_of(s) and floor_of(s + 1).
inline constexpr std::size_t kStages = 32;
using ByStage = std::array<double, kStages>;

constexpr double floor_of(std::size_t stage) { return static_cast<double>(stage * stage) / (kStages * kStages); }

// Each temperature has as few binary digits as the step to it allows, because a coin costs one random bit for each.
class Schedule {
 public:
  // About `steps` steps, shared between the stages in proportion to `shares`; at least one in each. The first
  // temperature above 0 is at most `lowest`, unless that is below 2^-50, and no later one is more than four times the
  // one before.
  Schedule(double steps, const ByStage& shares, double lowest);

  // From the stage's floor up to the next stage's, both included.
  [[nodiscard]] std::span<const double> temperatures(std::size_t stage) const {
    return std::span(temperatures_).subspan(starts_[stage], steps_in(stage) + 1);
  }
  [[nodiscard]] std::size_t steps_in(std::size_t stage) const { return starts_[stage + 1] - starts_[stage]; }
  [[nodiscard]] std::size_t steps_from(std::size_t stage) const { return starts_.back() - starts_[stage]; }

 private:
  std::vector<double> temperatures_;  // Rising.
  std::array<std::size_t, kStages + 1> starts_{};
};

}  // namespace lllcount::annealing
