#include "methods/correlation_decay/certifier.hpp"

#include <algorithm>
#include <cmath>

#include "methods/correlation_decay/tuning.hpp"

namespace lllcount {

using namespace tuning::correlation_decay;

const PassForecast* Certifier::Track::ready_for(double width) const {
  const auto ready = std::ranges::find_if(
      history, [&](const PassForecast& at) { return at.width <= width && at.steps > 0 && at.threshold < passed_at; });
  return ready == history.end() ? nullptr : &*ready;
}

// Extrapolates a power law through the latest forecast and one that cost a quarter of it or less.
double Certifier::Track::steps_for(double width) const {
  const PassForecast& now = latest();
  if (const PassForecast* ready = ready_for(width)) return ready->steps;
  if (now.steps == 0 || now.threshold < kLeastThreshold) return kInfinity;
  const auto earlier = std::ranges::find_if(history | std::views::reverse,
                                            [&](const PassForecast& at) { return at.steps * 4 <= now.steps; });
  const double decay =
      earlier->steps > 0 ? std::log(earlier->width / now.width) / std::log(now.steps / earlier->steps) : 1;
  return now.steps * std::max(std::pow(now.width / width, 1 / std::clamp(decay, 0.02, 2.0)), 1.0);
}

double Certifier::Track::next_threshold(double width, double discount) const {
  const PassForecast& now = latest();
  if (now.steps == 0) return now.threshold / 4;
  // The width falls about as the threshold to the power 0.7. Cheap forecasts may stride; costly ones must not
  // overshoot.
  const double stride = std::max(now.steps * discount, now.spent) < kNoticeableSteps ? 1.0 / 8 : 1.0 / 3;
  // Where all roots are alike, nothing changes between one leap and the next.
  const double least_stride = now.steps == history[history.size() - 2].steps ? 1.0 / 3 : 0.7;
  return now.threshold * std::clamp(std::pow(width / now.width, 1 / 0.7), stride, least_stride);
}

Certifier::Certifier(const Problem& problem, const Target& target, ExpansionCache& memory, NegLog& bounds,
                     Effort& effort, Runtime& runtime)
    : passes_(problem, target, memory, bounds, effort, runtime),
      bounds_(bounds),
      roots_(static_cast<double>(target.size())),
      discount_(memory.is_repetitive ? std::min(1.0, 200 / roots_) : 1) {
  const PassForecast start{.threshold = passes_.idle_threshold()};
  least_steps_ = passes_.least_steps();
  for (const Choice choice : choices_for(problem, target, memory.has_small_balls)) tracks_.push_back({choice, {start}});
}

double Certifier::wanted_width(const Goal& goal) const {
  // What `failure` allows grows with the lower bound, so before the first pass the forecasts' stands in for it.
  ExtendedFloat guess = bounds_.lower;
  if (last_pass_.steps == 0) {
    for (const Track& track : tracks_) guess = std::max(guess, track.latest().lower);
  }
  if (guess.is_zero() || last_pass_.steps == 0)
    guess = std::max(guess, std::min<ExtendedFloat>(bounds_.upper, 1) * 0.25);
  return kAim * passes_.relative(goal.allowed_width(guess)) / bias_;
}

std::size_t Certifier::leader(double width) const {
  const auto best = std::ranges::min_element(tracks_, {}, [&](const Track& track) {
    // Far from the goal an extrapolation says little, and what counts is the width for the work so far.
    const PassForecast& now = track.latest();
    const double steps = track.ready_for(width) != nullptr
                             ? track.steps_for(width)
                             : std::max(kDoubt * track.steps_for(width), track.refused_at);
    return std::pair(std::min(steps, 1e3 * kNoticeableSteps / discount_),
                     now.steps == 0 ? kInfinity : now.width * std::cbrt(now.steps));
  });
  return static_cast<std::size_t>(best - tracks_.begin());
}

bool Certifier::advance(Track& track, double width, double step_limit) {
  if (step_limit <= track.refused_at || track.latest().threshold < kLeastThreshold) return false;
  // The cache spares a pass far more than it spares a forecast, so forecasts are held to the budget themselves.
  if (spent_ + kForecastGrowth * track.latest().spent > budget_) return false;
  const std::uint32_t tasks = passes_.tasks_for(kForecastGrowth * track.latest().spent);
  const auto forecast = passes_.forecast({track.choice, track.next_threshold(width, discount_), tasks}, step_limit);
  if (forecast) {
    track.history.push_back(*forecast);
    spent_ += forecast->spent;
  } else {
    track.refused_at = 2 * step_limit;
    spent_ += track.latest().spent;
  }
  return forecast.has_value();
}

void Certifier::make_pass(Track& track, const PassForecast& ready, double width) {
  const PassForecast fine = ready;
  const PassForecast coarse = *std::prev(&ready);
  track.passed_at = fine.threshold;
  // A near miss is mended on the widest blocks alone.
  const double have = passes_.relative(bounds_.width());
  const double needed = (have - width * bias_ / kAim) / (have - fine.width * bias_);
  if (last_pass_.steps > 0 && fine.width <= width && needed > 0 && needed < 0.6) {
    spent_ += needed * fine.steps * discount_;
    return passes_.over_widest(fine.refinement(track.choice), 1.3 * needed + 0.02, fine.steps * discount_);
  }
  // The width falls in leaps, so the last threshold may go far past the aim. Some blocks then get the one before.
  const bool mixes = last_pass_.threshold != fine.threshold && fine.width < width && width < coarse.width &&
                     coarse.width < 20 * width && fine.steps > kWorthMixing;
  const double share = mixes ? (coarse.width - width) / (coarse.width - fine.width) : 1;
  const double steps = std::lerp(coarse.steps, fine.steps, share) * discount_;
  passes_.over_all(coarse.refinement(track.choice), fine.refinement(track.choice), share, steps);
  spent_ += steps;
  last_pass_ = {fine.threshold, std::lerp(coarse.width, fine.width, share), fine.steps};
  if (last_pass_.width > 0) bias_ = passes_.relative(bounds_.width()) / last_pass_.width;
  if (mixes) track.passed_at = coarse.threshold;  // If this was too little, the same threshold can mend it.
  if (bias_ < kMisled || !passes_.redraw_sample()) return;
  // The width that is left lies where the sample was not, so its forecasts say nothing about it.
  for (Track& each : tracks_) each = {each.choice, {PassForecast{.threshold = fine.threshold}}};
  bias_ = 1;
  compared_at_ = 0;
}

// Lets the other policies catch up to a share of the leader's `steps`. Returns whether one of them moved.
bool Certifier::advance_rivals(const Track& best, double width, double steps) {
  bool moved = false;
  // Where the sample is a small part of the roots, a policy of the leader's kind can afford to draw level.
  const double alike = best.latest().steps > 100 * best.latest().spent ? 1 : 1.0 / 4;
  for (Track& rival : tracks_) {
    const double allowance = steps * (rival.choice.mostly_assigns == best.choice.mostly_assigns ? alike : 1.0 / 64);
    while (&rival != &best && rival.latest().steps < allowance && rival.latest().width > width &&
           advance(rival, width, 2 * allowance)) {
      moved = true;
    }
  }
  return moved;
}

// Whether the leader's work has grown enough, since the last time, to see whether another policy does better.
// Past the budget that waits for the second call, which shows that no other method was cheaper.
bool Certifier::should_compare(const PassForecast& now, double step_limit) const {
  const bool is_costly = now.steps * discount_ > std::max(8 * kRivalsFrom, tuning::rivals::kPassPerRoot * roots_) ||
                         now.spent > std::max(kRivalsFrom, tuning::rivals::kForecastPerRoot * roots_);
  return is_costly && now.steps > compared_at_ && (now.steps <= 2 * step_limit || has_given_way_);
}

double Certifier::cost(const Goal& goal) const {
  const double width = wanted_width(goal);
  const Track& best = tracks_[leader(width)];
  if (best.ready_for(width) != nullptr) return std::max(best.steps_for(width) * discount_, least_steps_);
  const bool is_blind = best.latest().steps == 0 && best.latest().threshold >= kLeastThreshold;
  const double pass = std::max(is_blind ? 0 : best.steps_for(width), kDoubt * best.refused_at) * discount_;
  return std::max(pass, least_steps_) + kForecastGrowth * best.latest().spent;
}

double Certifier::run(const Goal& goal, double budget) {
  const double step_limit = budget / discount_;
  budget_ = budget;
  spent_ = 0;
  for (bool goes_on = least_steps_ <= budget; goes_on && !goal.is_met(bounds_);) {
    const double width = wanted_width(goal);
    Track& best = tracks_[leader(width)];
    const PassForecast now = best.latest();
    if (should_compare(now, step_limit)) {
      compared_at_ = now.steps;
      advance_rivals(best, width, now.steps);
    } else if (const PassForecast* ready = best.ready_for(width)) {
      goes_on = ready->steps <= step_limit;
      if (goes_on) make_pass(best, *ready, width);
    } else {
      // A forecast that costs little beside its pass may look beyond the budget.
      const bool may_look = now.steps <= step_limit || (now.steps <= 16 * step_limit && 16 * now.spent <= budget);
      goes_on = may_look && (advance(best, width, 4 * step_limit) || advance_rivals(best, width, step_limit / 4));
    }
  }
  has_given_way_ = true;
  return spent_;
}

}  // namespace lllcount
