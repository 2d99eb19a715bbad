#include "deterministic/sweep.hpp"

#include <algorithm>
#include <numeric>

namespace lllcount {
namespace {

constexpr std::size_t kFewRoots = 64;
constexpr auto kNoLimit = std::numeric_limits<std::uint64_t>::max();

std::size_t grain_for(std::size_t roots) {
  return roots <= kFewRoots ? 1 : std::clamp<std::size_t>(roots / 512, 8, 1024);
}

}  // namespace

Sweeper::Sweeper(const Problem& problem, Target target, Memory& memory, Effort& effort, Runtime& runtime)
    : problem_(problem),
      target_(std::move(target)),
      memory_(memory),
      effort_(effort),
      runtime_(runtime),
      blocks_(target_.size(), grain_for(target_.size())),
      block_bounds_(closed_form_bounds(problem, target_, blocks_, runtime)),
      unit_(bounds().width()) {}

double Sweeper::closed_form_width(ConstraintId root) const {
  HazardSum hazard(problem_);
  hazard.add(root, target_.ratio_bounds(problem_, root));
  return relative(hazard.bounds().width());
}

// Roots at even steps of the closed-form width, jittered so that a period of the instance cannot hide anything.
void Sweeper::choose_probes() {
  probes_are_all_roots_ = target_.size() <= kFewRoots;
  if (probes_are_all_roots_) {
    for (const ConstraintId root : target_.roots(problem_, {0, 0, target_.size()})) probes_.push_back({root, 1});
    return;
  }
  const auto wanted = static_cast<double>(std::clamp<std::size_t>(target_.size() / 64, 32, 512));
  double position = 0;  // In steps.
  double marks = 0;
  const auto next_mark = [&] { return marks + std::fmod((marks + 1) * std::numbers::phi, 1.0); };
  for (std::size_t index = 0; index < blocks_.count(); ++index) {
    const double end = position + relative(block_bounds_[index].width()) * wanted;
    for (; next_mark() < end; ++marks) {
      const Block block = blocks_[index];
      const double place = (next_mark() - position) / (end - position);
      double within = 0;
      for (const ConstraintId root : target_.roots(problem_, block)) {
        const double width = closed_form_width(root) * wanted;
        within += width;
        if (within < place * (end - position) * (1 - 1e-6)) continue;
        if (probes_.empty() || probes_.back().root != root) probes_.push_back({root, std::max(1 / width, 1.0)});
        break;
      }
    }
    position = end;
  }
}

template <class Roots>
Sweeper::Outcome Sweeper::evaluate(Roots&& roots, Refinement refinement, std::uint64_t step_limit) const {
  std::optional<MarginalBounder> bounder;
  HazardSum hazard(problem_);
  Outcome outcome;
  const Wide scale = Wide(1 / refinement.threshold) / unit_;
  for (const ConstraintId root : roots) {
    Interval ratio = target_.ratio_bounds(problem_, root);
    const double sharpness = std::min((problem_.chance(root) * scale).value(), 1e100);
    if (sharpness * ratio.width() > 1) {
      if (!bounder) bounder.emplace(problem_, memory_, runtime_);
      if (problem_.is_scattered) problem_.indexed.prefetch_after(root);
      const Expansion expansion = bounder->bound({root, target_.limit(root), sharpness, step_limit}, refinement.policy);
      ratio = intersection(ratio, expansion.ratio);
      outcome.steps += expansion.steps;
      outcome.terms += expansion.terms;
      if (root % 16 == 0) runtime_.check_stop();
    }
    hazard.add(root, ratio);
  }
  outcome.bounds = hazard.bounds();
  if (bounder) outcome.cache = bounder->cache_counts();
  return outcome;
}

void Sweeper::account(const Outcome& outcome) {
  effort_.terms += outcome.terms;
  effort_.cache_hits += outcome.cache.hits;
  effort_.cache_misses += outcome.cache.misses;
}

std::optional<Forecast> Sweeper::forecast(Refinement refinement, double step_limit) {
  if (probes_.empty()) choose_probes();
  const auto limit_of = [&](const Probe& probe) {
    return static_cast<std::uint64_t>(std::min(step_limit / probe.multiplicity, 1e18));
  };
  const auto outcomes = runtime_.share("probing", probes_.size(), [&](std::size_t index) {
    return evaluate(std::array{probes_[index].root}, refinement, limit_of(probes_[index]));
  });

  Forecast forecast{refinement.threshold, 0, 0};
  double covered = 0;
  for (std::size_t index = 0; index < probes_.size(); ++index) {
    const std::optional<Outcome>& outcome = outcomes[index];
    if (!outcome) runtime_.throw_stopped();
    const Probe& probe = probes_[index];
    if (outcome->steps > limit_of(probe)) return std::nullopt;
    account(*outcome);
    covered += probe.multiplicity * closed_form_width(probe.root);
    forecast.width += probe.multiplicity * relative(outcome->bounds.width());
    forecast.steps += probe.multiplicity * static_cast<double>(outcome->steps);
    if (probes_are_all_roots_) {
      Hazard& known = block_bounds_[probe.root - target_.first];
      known = intersection(known, outcome->bounds);
    }
  }
  forecast.width = covered > 0 ? forecast.width / covered : 1;
  return forecast;
}

void Sweeper::sweep(Refinement refinement, double share) {
  if (probes_are_all_roots_) return;  // The forecast was the sweep.
  std::vector<std::size_t> chosen(blocks_.count());
  std::iota(chosen.begin(), chosen.end(), 0);
  if (share < 1) {
    std::ranges::stable_sort(chosen, std::greater(),
                             [&](std::size_t at) { return relative(block_bounds_[at].width()); });
    double wanted = share * relative(bounds().width());
    std::size_t count = 0;
    for (; count < chosen.size() && wanted > 0; ++count) wanted -= relative(block_bounds_[chosen[count]].width());
    chosen.resize(count);
  }

  const auto outcomes = runtime_.share("certifying", chosen.size(), [&](std::size_t index) {
    return evaluate(target_.roots(problem_, blocks_[chosen[index]]), refinement, kNoLimit);
  });
  bool finished = true;
  for (std::size_t index = 0; index < chosen.size(); ++index) {
    const std::optional<Outcome>& outcome = outcomes[index];
    finished = finished && outcome;
    if (!outcome) continue;
    account(*outcome);
    block_bounds_[chosen[index]] = intersection(block_bounds_[chosen[index]], outcome->bounds);
  }
  if (!finished) runtime_.throw_stopped();
}

}  // namespace lllcount
