// How long and how many the next runs should be. It only steers: no bound depends on it.
#pragma once

#include "bitslice/annealing/runs.hpp"
#include "bitslice/costs.hpp"
#include "methods/annealing/direction.hpp"

namespace lllcount::annealing {

// Equal batches in one direction.
struct Leg {
  double batches = 0;
  double steps = 0;  // Of the whole schedule, although a reverse direction from a floor takes only its upper part.
  double cost = 0;   // In the scheduler's steps.
};

// The variance of ln W is a stage's *friction* over its number of steps, summed over the stages.
class RunPlanner {
 public:
  RunPlanner(const bitslice::Costs& costs, std::size_t constraints);

  // The runs that are likely to bring a way's bound from `present` to within `gap` of its mean.
  [[nodiscard]] Leg plan(double gap, double present, double delta, const Start* start) const;
  [[nodiscard]] Schedule schedule(const Leg& leg, double gap) const;
  // Of ln W, for runs that start or end at that stage.
  [[nodiscard]] double variance(const Schedule& schedule, std::size_t stage) const;

  [[nodiscard]] double coupling_sweep_cost() const { return coupling_sweep_cost_; }
  // ln Z(t) - ln P at the stage's floor.
  [[nodiscard]] double excess_at(std::size_t stage) const;

  // From runs over the whole schedule.
  void learn(const Schedule& schedule, const Summary& summary, bool went_forward);

 private:
  [[nodiscard]] double root_friction_from(std::size_t stage) const;

  double mass_;
  double sweep_cost_;
  double coupling_sweep_cost_;
  ByStage root_frictions_{};
  ByStage drops_{};  // Of ln Z across each stage.
};

}  // namespace lllcount::annealing
