// The deterministic method: lowers the threshold until the bounds are narrow enough.
#pragma once

#include <vector>

#include "methods/correlation_decay/passes.hpp"
#include "schedule/goal.hpp"

namespace lllcount {

// Its choices rest on counted steps, never on the clock or on what the cache holds, so a run repeats to the bit.
class Certifier {
 public:
  // For any target without oracles, with a witness or not.
  // Keeps `bounds` at the best known, also when it is stopped.
  Certifier(const Problem& problem, const Target& target, ExpansionCache& memory, NegLog& bounds, Effort& effort,
            Runtime& runtime);

  // The steps that the goal is likely to take, by the forecasts so far.
  [[nodiscard]] double cost(const Goal& goal) const;

  // Works towards the goal with passes of at most `budget` steps, and returns the steps that it took. If that was too
  // little, it has improved its forecasts, and a call with a larger budget goes on from there.
  double run(const Goal& goal, double budget);

 private:
  // The progress on the sample of one choice of policies.
  struct Track {
    Choice choice;
    std::vector<PassForecast> history;
    double passed_at = kInfinity;  // The threshold of its last pass.
    double refused_at = 0;         // The step limit that its last attempt passed.

    [[nodiscard]] const PassForecast& latest() const { return history.back(); }
    // The cheapest forecast within `width` that is finer than the last pass, or null.
    [[nodiscard]] const PassForecast* ready_for(double width) const;
    [[nodiscard]] double steps_for(double width) const;
    [[nodiscard]] double next_threshold(double width, double discount) const;
  };

  [[nodiscard]] std::size_t leader(double width) const;
  bool advance(Track& track, double width, double step_limit);
  bool advance_rivals(const Track& best, double width, double steps);
  [[nodiscard]] bool should_compare(const PassForecast& now, double step_limit) const;
  void make_pass(Track& track, const PassForecast& ready, double width);
  [[nodiscard]] double wanted_width(const Goal& goal) const;

  Passes passes_;
  const NegLog& bounds_;
  double roots_;
  double discount_;  // The share of the counted steps that remains with a cache.
  std::vector<Track> tracks_;
  double least_steps_;
  PassForecast last_pass_;  // What was forecast for the last pass over all blocks.
  double compared_at_ = 0;
  double budget_ = 0;  // Of the call under way,
  double spent_ = 0;   // and what it has taken.
  bool has_given_way_ = false;
  double bias_ = 1;  // The width that it gave, over that forecast.
};

}  // namespace lllcount
