#include "bitslice/annealing/runs.hpp"

#include <cmath>

#include "bitslice/annealing/paths.hpp"
#include "bitslice/pacer.hpp"
#include "model/kinds.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bitslice/annealing/runs.cpp"
#include "base/targets.hpp"
// Once for each instruction set:
#include "bitslice/annealing/clause_chain-inl.hpp"
#include "bitslice/annealing/general_chain-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::annealing::HWY_NAMESPACE {
namespace {

// The lanes of one vector on their way through the temperatures.
class Walk {
 public:
  Walk(const Terrain& terrain, const bitslice::Key& key, std::size_t first_word, Paths& paths, const Runtime& runtime)
      : choices_(key, first_word),
        violations_(terrain.network.size()),
        terrain_(terrain),
        state_(terrain.network, runtime),
        first_lane_(64 * first_word),
        paths_(paths),
        runtime_(runtime) {}

  void go_forward(const Schedule& schedule) {
    state_.draw_all(choices_.proposals);
    for (std::size_t stage = kStages; stage-- > 0;) {
      const std::span<const double> temperatures = schedule.temperatures(stage);
      for (std::size_t step = temperatures.size() - 1; step > 0; --step)
        move(temperatures[step], temperatures[step - 1]);
      end_stage(stage);
    }
  }

  void go_reverse(const Schedule& schedule, const Start& start, const bitslice::Key& key) {
    coalesce(start, Choices(key, first_lane_ / 64, Choices::kCoupling));
    for (std::size_t stage = start.first_stage(); stage < kStages; ++stage) {
      const std::span<const double> temperatures = schedule.temperatures(stage);
      for (std::size_t step = 1; step < temperatures.size(); ++step) move(temperatures[step - 1], temperatures[step]);
      end_stage(stage);
    }
  }

 private:
  // Each lane takes its first attempt that is not known to violate something. Its choices are not the reverse
  // direction's, so it does not matter how long other lanes keep it going.
  void coalesce(const Start& start, Choices&& choices) {
    const bitslice::Network& network = terrain_.network;
    Bits* const planes = state_.planes(0);
    for (std::size_t plane = 0; plane < network.plane_count(); ++plane) planes[plane] = none();
    Bits open = all();
    Bits uncoalesced = none();
    for (std::size_t attempt = 0; attempt < start.attempts && !is_empty(open); ++attempt) {
      Assignments<true> partial(network, runtime_);
      GeneralChain<true> chain(network, partial);
      for (std::size_t sweep = 0; sweep < start.sweeps; ++sweep) {
        chain.sweep(floor_of(start.stage), choices, violations_);
      }
      const Bits taken = start.rejects ? without(open, partial.surely_failing()) : open;
      for (std::size_t plane = 0; plane < network.plane_count(); ++plane) {
        planes[plane] = select(taken, partial.planes(0)[plane], planes[plane]);
      }
      uncoalesced = uncoalesced | (taken & partial.uncoalesced());
      open = open ^ taken;
    }
    paths_.uncoalesced += count_lanes(uncoalesced);
    for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
      paths_.is_lost[first_lane_ + lane] = lane_of(uncoalesced, lane);
      paths_.is_rejected[first_lane_ + lane] = lane_of(open, lane);
    }
  }

  // Multiplies W by (to / from) for each violated constraint, and sweeps at `to`.
  void move(double from, double to) {
    if (terrain_.wiring) {
      if (!clauses_) clauses_.emplace(terrain_.network, *terrain_.wiring, state_);
      clauses_->sweep(to, choices_, violations_);
    } else {
      if (!general_) general_.emplace(terrain_.network, state_);
      general_->sweep(to, choices_, violations_);
    }
    runtime_.check_stop();
    LaneCounter::Counts counts;
    violations_.take(counts);
    const bool touches_zero = from == 0 || to == 0;
    for (std::size_t lane = 0; touches_zero && lane < kVectorLanes; ++lane) {
      if (counts[LaneCounter::place_of(lane)] > 0) paths_.is_lost[first_lane_ + lane] = true;
    }
    // What a lane that is lost here gains only tells the planner about this stage.
    const double gain = touches_zero ? -1 : std::log1p((to - from) / from);
    for (std::size_t place = 0; place < kVectorLanes; ++place) gains_[place] += counts[place] * gain;
  }

  void end_stage(std::size_t stage) {
    for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
      paths_.gains[stage][first_lane_ + lane] = gains_[LaneCounter::place_of(lane)];
    }
    gains_.fill(0);
  }

  Choices choices_;
  LaneCounter violations_;
  const Terrain& terrain_;
  Assignments<false> state_;
  std::optional<ClauseChain> clauses_;
  std::optional<GeneralChain<false>> general_;
  std::array<double, kVectorLanes> gains_{};
  std::size_t first_lane_;
  Paths& paths_;
  const Runtime& runtime_;
};

}  // namespace

// Up if there is a start, and otherwise down.
void walk(const Terrain& terrain, const Schedule& schedule, const Start* start, const bitslice::Key& key, Paths& paths,
          const Runtime& runtime) {
  for (std::size_t word = 0; word < bitslice::kWords; word += kVectorWords) {
    Walk lanes(terrain, key, word, paths, runtime);
    if (start != nullptr) {
      lanes.go_reverse(schedule, *start, key);
    } else {
      lanes.go_forward(schedule);
    }
  }
}

Coalescence watch_coupling(const bitslice::Network& network, const Start& start, const bitslice::Key& key,
                           const Runtime& runtime) {
  Coalescence seen;
  for (std::size_t word = 0; word < bitslice::kWords; word += kVectorWords) {
    Choices choices(key, word);
    LaneCounter unused(0);
    Assignments<true> partial(network, runtime);
    GeneralChain<true> chain(network, partial);
    std::size_t sweeps = 0;
    for (; sweeps < start.sweeps && !is_empty(partial.uncoalesced()); ++sweeps) {
      chain.sweep(floor_of(start.stage), choices, unused);
    }
    seen.sweeps = std::max(seen.sweeps, sweeps);
    seen.uncoalesced += count_lanes(partial.uncoalesced());
  }
  return seen;
}

}  // namespace lllcount::annealing::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lllcount::annealing {

Batch Runs::forward(const Schedule& schedule, const bitslice::Key& key) const {
  Paths paths;
  LLLCOUNT_KERNEL(set_, walk)(terrain_, schedule, nullptr, key, paths, runtime_);
  return paths.sum_reverse(schedule);
}

Batch Runs::reverse(const Schedule& schedule, const Start& start, const bitslice::Key& key) const {
  Paths paths;
  LLLCOUNT_KERNEL(set_, walk)(terrain_, schedule, &start, key, paths, runtime_);
  return paths.sum_reverse(schedule);
}

Coalescence Runs::try_coupling(const Start& start, const bitslice::Key& key) const {
  return LLLCOUNT_KERNEL(set_, watch_coupling)(terrain_.network, start, key, runtime_);
}

}  // namespace lllcount::annealing
#endif
