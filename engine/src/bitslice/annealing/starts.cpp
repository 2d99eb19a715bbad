#include "bitslice/annealing/starts.hpp"

#include <cmath>

namespace lllcount::annealing {
namespace {

using tuning::annealing::kFirstCoupling;

std::size_t with_margin(std::size_t sweeps) {
  return static_cast<std::size_t>(std::ceil(static_cast<double>(sweeps) * tuning::annealing::kCouplingMargin)) + 2;
}

}  // namespace

std::optional<Start> StartSearch::start() const {
  if (best_.stage == kStages) return std::nullopt;
  return best_;
}

bool StartSearch::is_stuck() const { return best_.stage > 0 && (lowest_open_ > 0 || limit_ > 4 * kFirstCoupling); }

double StartSearch::go_on(const Runs& runs, bitslice::Key key, double sweeps) {
  std::size_t spent = 0;
  do {
    // The first limit is for temperature 0 alone. After the second, more sweeps gain a stage or two at most.
    const bool bisects = limit_ == 4 * kFirstCoupling;
    const std::size_t stage = lowest_open_ == 0 ? 0 : bisects ? (lowest_open_ + best_.stage) / 2 : best_.stage - 1;
    const Coalescence seen = runs.try_coupling({stage, limit_}, key);
    spent += seen.sweeps;
    if (seen.uncoalesced == 0) {
      best_ = {stage, with_margin(seen.sweeps)};
    } else {
      lowest_open_ = stage + 1;
    }
    if (lowest_open_ >= best_.stage || limit_ == kFirstCoupling) {
      lowest_open_ = 0;
      limit_ *= 4;
    }
  } while (!is_over() && static_cast<double>(spent + limit_) <= sweeps);
  return static_cast<double>(spent);
}

void StartSearch::allow_more_sweeps() { best_.sweeps = with_margin(best_.sweeps); }

}  // namespace lllcount::annealing
