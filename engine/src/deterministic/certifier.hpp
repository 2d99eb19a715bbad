// The deterministic method: lowers the threshold until the bounds are narrow enough.
#pragma once

#include <vector>

#include "deterministic/passes.hpp"

namespace lllcount {

// Its choices rest on counted steps, never on the clock or on what the cache holds, so a run repeats to the bit.
class Certifier {
 public:
  enum class Outcome : std::uint8_t {
    met,         // The goal is.
    too_costly,  // It would pass the budget. A call with a larger one goes on from here.
    hopeless     // The bounds have stopped narrowing, or would take more than the patience.
  };

  // For any target without oracles, with a witness or not.
  // Keeps `bounds` at the best known, also when it is stopped. `patience` is in steps and may be infinite.
  Certifier(const Problem& problem, const Target& target, Memory& memory, double patience, Hazard& bounds,
            Effort& effort, Runtime& runtime);

  // Works towards the goal with passes of at most `budget` steps.
  Outcome run(const Goal& goal, double budget);

  // After `too_costly`: the steps that the goal is likely to take.
  [[nodiscard]] double expected_steps() const { return expected_steps_; }

 private:
  // The progress on the sample of one choice of policies.
  struct Track {
    Choice choice;
    std::vector<Forecast> history;
    double passed_at = 0;   // The threshold of its last pass.
    double refused_at = 0;  // The step limit that its last attempt passed.

    [[nodiscard]] const Forecast& latest() const { return history.back(); }
    [[nodiscard]] double steps_for(double width) const;
    [[nodiscard]] double next_threshold(double width) const;
  };

  Track& leader(double width);
  bool advance(Track& track, double width, double step_limit);
  bool advance_rivals(const Track& best, double width, double steps);
  [[nodiscard]] bool should_pass(const Track& track, double width) const;
  [[nodiscard]] bool should_compare(const Forecast& now, double step_limit) const;
  Outcome give_way(double budget, double steps);
  void make_pass(Track& track, double width);
  [[nodiscard]] double wanted_width(const Goal& goal) const;
  [[nodiscard]] bool is_hopeless(const Track& track, double width) const;

  Passes passes_;
  const Hazard& bounds_;
  double patience_;
  double discount_;  // The share of the counted steps that remains with a cache.
  std::vector<Track> tracks_;
  Forecast last_pass_;  // What was forecast for the last pass over all blocks.
  double compared_at_ = 0;
  double expected_steps_ = 0;
  double bias_ = 1;  // The width that it gave, over that forecast.
};

}  // namespace lllcount
