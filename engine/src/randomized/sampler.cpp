#include "randomized/sampler.hpp"

#include <algorithm>
#include <cmath>

#include "randomized/confidence.hpp"

namespace lllcount {
namespace {

constexpr double kScoutShare = 0.1;  // Of delta, for all rounds but the last.
constexpr double kLeastSamples = 256;
constexpr double kLeastScout = 2048;       // While looking for a lower bound.
constexpr double kLeastInterim = 0x1p22;   // For a round that only leaves something to report after a stop.
constexpr double kLongestSearch = 0x1p27;  // Without a time limit, for a lower bound that may not exist.
constexpr double kOutOfReach = 1e14;
constexpr double kMostSamples = 1e18;

// The samples, in all groups, that meet the goal if the hazard is at least `lower`.
double samples_needed(const SamplingJob& job, Wide lower, double delta) {
  const Confidence confidence = cheapest_confidence(delta);
  const double each = job.plan.samples_for(job.goal.allowed_width(lower), confidence.group_delta);
  return std::max(each, kLeastSamples) * confidence.groups;
}

class Rounds {
 public:
  Rounds(const SamplingJob& job, Sampled& found, Effort& effort, Runtime& runtime)
      : job_(job), found_(found), certain_(found.bounds), effort_(effort), runtime_(runtime) {}

  // The median of the groups is within the planned error of the truth, but with chance `delta`.
  void run(double samples, double delta) {
    const Confidence confidence = cheapest_confidence(delta);
    const double each = samples / confidence.groups;
    std::vector<SignedHazard> hazards;
    for (unsigned group = 0; group < confidence.groups; ++group) {
      const RoundResult result = run_round(job_.plan, {job_.seed, next_number_++, each}, job_.draw, runtime_);
      hazards.push_back(result.hazard);
      effort_.samples += result.samples;
    }
    std::ranges::stable_sort(hazards, [](const SignedHazard& a, const SignedHazard& b) {
      if (a.is_negative() != b.is_negative()) return a.is_negative();
      return a.is_negative() ? b.magnitude() < a.magnitude() : a.magnitude() < b.magnitude();
    });
    const SignedHazard& median = hazards[hazards.size() / 2];
    const double roundoffs = job_.plan.problem().roundoffs + static_cast<double>(job_.plan.target().size());
    const Hazard bounds = median.bounds_within(job_.plan.error_after(each, confidence.group_delta)).widened(roundoffs);
    // Bounds that contradict each other mean that a round has missed. Anything may be said then, so long as it is
    // consistent with what is certain.
    const Hazard both = intersection(found_.bounds, bounds);
    const auto clamp = [&](Wide value) { return std::clamp(value, certain_.lower, certain_.upper); };
    found_.bounds = both.lower <= both.upper ? both : Hazard{clamp(bounds.lower), clamp(bounds.upper)};
    found_.estimate = median.is_negative() ? Wide() : median.magnitude();
  }

 private:
  const SamplingJob& job_;
  Sampled& found_;
  Hazard certain_;
  Effort& effort_;
  Runtime& runtime_;
  std::uint64_t next_number_ = 0;
};

}  // namespace

double sampling_cost(const SamplingJob& job, const Hazard& bounds, Runtime& runtime) {
  const double samples = samples_needed(job, std::max(bounds.lower, bounds.upper * 0.6), job.delta);
  return job.plan.cost(std::min(samples, kMostSamples), runtime);
}

// Each round has its own share of delta and fresh samples, and its size depends only on the rounds before it. So all
// rounds' bounds hold together with chance 1 - delta, whenever the run ends.
void sample(const SamplingJob& job, Sampled& found, Effort& effort, Runtime& runtime) {
  Rounds rounds(job, found, effort, runtime);
  double delta_left = job.delta;
  double last_size = 0;
  for (double scouts = 1; !found.estimate || !job.goal.is_met(found.bounds); ++scouts) {
    const double needed = samples_needed(job, found.bounds.lower, delta_left);
    const double at_best = samples_needed(job, found.bounds.upper, delta_left);
    const bool lacks_lower_bound = needed > 4 * at_best;
    double size =
        lacks_lower_bound ? std::max({kLeastScout, 4 * last_size, at_best / 8}) : std::min(needed, kMostSamples);
    while (size / 8 > std::max(kLeastInterim, 2 * last_size)) size /= 8;
    if (size * 2 > needed) return rounds.run(needed, delta_left);

    const bool gives_up =
        (lacks_lower_bound && size > kLongestSearch && found.bounds.lower.is_zero()) || at_best > kOutOfReach;
    if (size >= kMostSamples || (gives_up && found.estimate && !runtime.has_time_limit())) return;
    const double delta = job.delta * kScoutShare / (scouts * (scouts + 1));
    rounds.run(size, delta);
    delta_left -= delta;
    last_size = size;
  }
}

}  // namespace lllcount
