#include "deterministic/certifier.hpp"

#include <algorithm>
#include <cmath>

namespace lllcount {
namespace {

constexpr double kAim = 0.85;              // Forecasts aim at this share of the allowed width, since they err.
constexpr double kLeastThreshold = 1e-30;  // Far below what rounding leaves.
constexpr double kNoticeableSteps = 1e8;   // About half a second.
constexpr double kRivalsFrom = 3e6;        // Below this many steps, trying other policies cannot pay.
constexpr double kRivalShare = 1.0 / 16;   // The other policies get this share of the leader's work.

}  // namespace

// Extrapolates a power law through the latest forecast and one that cost a quarter of it or less.
double Certifier::Track::steps_for(double width) const {
  const Forecast& now = latest();
  if (now.width <= width) return now.steps;
  if (now.steps == 0 || now.threshold < kLeastThreshold) return kInfinity;
  const auto earlier = std::ranges::find_if(history | std::views::reverse,
                                            [&](const Forecast& at) { return at.steps * 4 <= now.steps; });
  const double decay =
      earlier->steps > 0 ? std::log(earlier->width / now.width) / std::log(now.steps / earlier->steps) : 1;
  return now.steps * std::pow(now.width / width, 1 / std::clamp(decay, 0.02, 2.0));
}

double Certifier::Track::next_threshold(double width) const {
  const Forecast& now = latest();
  // The width falls about as the threshold to the power 0.7. Cheap forecasts may stride; costly ones must not
  // overshoot.
  const double stride = now.steps < kNoticeableSteps ? 1.0 / 8 : 1.0 / 3;
  return now.threshold * std::clamp(std::pow(width / now.width, 1 / 0.7), stride, 0.7);
}

Certifier::Certifier(const Problem& problem, const Target& target, Memory& memory, double patience, Hazard& bounds,
                     Effort& effort, Runtime& runtime)
    : sweeper_(problem, target, memory, effort, runtime),
      bounds_(bounds),
      patience_(patience),
      discount_(memory.is_repetitive ? std::min(1.0, 200.0 / static_cast<double>(target.size())) : 1) {
  bounds_ = intersection(bounds_, sweeper_.bounds());
  if (problem.system().only_atoms()) tracks_.push_back({Policy::pin});
  tracks_.push_back({Policy::two_tree});
  tracks_.push_back({Policy::absorb_likely});
}

double Certifier::wanted_width(const Goal& goal) const {
  // While the lower bound is poor, `failure` would ask for far too much; the sweep that follows corrects the guess.
  const Wide likely = std::max(bounds_.lower, swept_.steps == 0 ? bounds_.upper * 0.5 : Wide());
  const Wide guess = likely.is_zero() ? bounds_.upper * 0.25 : likely;
  return kAim * sweeper_.relative(goal.allowed_width(guess)) / bias_;
}

Certifier::Track& Certifier::leader(double width) {
  return *std::ranges::min_element(tracks_, {}, [&](const Track& track) {
    // Among equally hopeless ones, the narrowest.
    return std::pair(std::min(track.steps_for(width), 1e3 * kNoticeableSteps / discount_), track.latest().width);
  });
}

bool Certifier::advance(Track& track, double width, double step_limit) {
  if (step_limit <= track.refused_at || track.latest().threshold < kLeastThreshold) return false;
  const auto forecast = sweeper_.forecast({track.policy, track.next_threshold(width)}, step_limit);
  bounds_ = intersection(bounds_, sweeper_.bounds());
  if (forecast) {
    track.history.push_back(*forecast);
  } else {
    track.refused_at = 2 * step_limit;
  }
  return forecast.has_value();
}

void Certifier::sweep(const Track& track, double share) {
  try {
    sweeper_.sweep({track.policy, track.latest().threshold}, share);
  } catch (const Interrupted&) {
    bounds_ = intersection(bounds_, sweeper_.bounds());
    throw;
  }
  bounds_ = intersection(bounds_, sweeper_.bounds());
  if (share < 1) return;
  swept_ = track.latest();
  if (swept_.width > 0) bias_ = sweeper_.relative(sweeper_.bounds().width()) / swept_.width;
}

bool Certifier::is_hopeless(const Track& track, double width) const {
  return track.latest().threshold < kLeastThreshold ||
         (track.latest().steps * discount_ > 4 * kNoticeableSteps && track.steps_for(width) * discount_ > patience_);
}

Certifier::Outcome Certifier::run(const Goal& goal, double budget) {
  const double step_limit = std::min(budget, patience_) / discount_;
  bool is_fresh = true;  // Whether a forecast has been made since the last sweep.
  while (!goal.is_met(bounds_)) {
    const double width = wanted_width(goal);
    Track& best = leader(width);
    const Forecast now = best.latest();
    if (now.steps > step_limit) return budget < patience_ ? Outcome::too_costly : Outcome::hopeless;
    if (is_fresh && now.width <= width && now.steps > 0) {
      // A near miss is mended on the widest blocks alone.
      const double have = sweeper_.relative(bounds_.width());
      const double needed = (have - width * bias_ / kAim) / (have - now.width * bias_);
      sweep(best, swept_.steps > 0 && needed > 0 && needed < 0.6 ? 1.3 * needed + 0.02 : 1);
      is_fresh = false;
      continue;
    }
    const bool hopeless = is_hopeless(best, width);
    // On a long way, occasional sweeps leave something to report if the run is stopped.
    const double steps = now.steps * discount_;
    const bool is_due =
        steps > kNoticeableSteps && now.steps > 5 * swept_.steps && best.steps_for(width) > 5 * now.steps;
    if (is_due || (hopeless && now.steps > swept_.steps && steps < 20 * kNoticeableSteps)) {
      sweep(best, 1);
      continue;
    }
    if (hopeless) return Outcome::hopeless;

    is_fresh = true;
    if (!advance(best, width, step_limit)) {
      const auto advances = [&](Track& rival) {
        return rival.latest().steps < step_limit * kRivalShare && advance(rival, width, step_limit * kRivalShare);
      };
      if (std::ranges::any_of(tracks_, advances)) continue;
      return budget < patience_ ? Outcome::too_costly : Outcome::hopeless;
    }
    const double allowance = best.latest().steps * kRivalShare;
    if (best.latest().steps * discount_ < kRivalsFrom || best.latest().width <= width) continue;
    for (Track& rival : tracks_) {
      while (rival.latest().steps < allowance && advance(rival, width, 4 * allowance)) {
      }
    }
  }
  return Outcome::met;
}

}  // namespace lllcount
