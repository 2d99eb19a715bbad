// The search for the lowest level at which runs settle.
#pragma once

#include <optional>

#include "annealing/runs.hpp"
#include "support/tuning.hpp"

namespace lllcount::annealing {

// Level 0 is tried first. Failing that the levels are bisected, and then all again with more sweeps. It only steers:
// whatever it finds, a run that does not settle has the weight 0.
class StartSearch {
 public:
  // The best so far.
  [[nodiscard]] std::optional<Start> start() const;
  [[nodiscard]] bool is_over() const { return best_.stage == 0 || limit_ > tuning::annealing::kLastSettling; }
  // Whether level 0 has had a fair trial, and failed.
  [[nodiscard]] bool is_stuck() const;
  // The most that the next trial takes.
  [[nodiscard]] std::size_t next_sweeps() const { return limit_; }

  // Makes one trial, and more while they fit into `sweeps`. Returns the sweeps that they took.
  double go_on(const Runs& runs, lanes::Key key, double sweeps);

  // After runs that lost too many lanes.
  void allow_more_sweeps();

 private:
  Start best_{kStages, 0};
  std::size_t limit_ = tuning::annealing::kFirstSettling;
  std::size_t lowest_open_ = 0;  // The stages below have failed with this limit.
};

}  // namespace lllcount::annealing
