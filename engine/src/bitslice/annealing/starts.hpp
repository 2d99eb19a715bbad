// The search for the lowest temperature at which runs coalesce.
#pragma once

#include <optional>

#include "bitslice/annealing/runs.hpp"
#include "bitslice/annealing/tuning.hpp"

namespace lllcount::annealing {

// Temperature 0 is tried first. Failing that the temperatures are bisected, and then all again with more sweeps. It
// only steers: whatever it finds, a run that does not coalesce has the weight 0.
class StartSearch {
 public:
  // The best so far.
  [[nodiscard]] std::optional<Start> start() const;
  [[nodiscard]] bool is_over() const { return best_.stage == 0 || limit_ > tuning::annealing::kLastCoupling; }
  // Whether temperature 0 has had a fair trial, and failed.
  [[nodiscard]] bool is_stuck() const;
  // The most that the next trial takes.
  [[nodiscard]] std::size_t next_sweeps() const { return limit_; }

  // Makes one trial, and more while they fit into `sweeps`. Returns the sweeps that they took.
  double go_on(const Runs& runs, bitslice::Key key, double sweeps);

  // After runs that lost too many lanes.
  void allow_more_sweeps();

 private:
  Start best_{kStages, 0};
  std::size_t limit_ = tuning::annealing::kFirstCoupling;
  std::size_t lowest_open_ = 0;  // The stages below have failed with this limit.
};

}  // namespace lllcount::annealing
