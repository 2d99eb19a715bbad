#include "methods/correlation_decay/passes.hpp"

#include <algorithm>
#include <numeric>

#include "methods/correlation_decay/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::correlation_decay;
using namespace tuning::split;

constexpr auto kNoLimit = std::numeric_limits<std::uint64_t>::max();

std::size_t grain_for(std::size_t roots) {
  return roots <= kFewRoots ? 1 : std::clamp<std::size_t>(roots / 512, 8, 1024);
}

ExtendedFloat doubt_of(const NegLog& root) { return std::min<ExtendedFloat>(root.width(), kMostDoubt); }

}  // namespace

Passes::Passes(const Problem& problem, Target target, ExpansionCache& memory, NegLog& bounds, Effort& effort,
               Runtime& runtime)
    : problem_(problem),
      target_(std::move(target)),
      memory_(memory),
      bounds_(bounds),
      effort_(effort),
      runtime_(runtime),
      blocks_(target_.size(), grain_for(target_.size())),
      block_bounds_(closed_form_bounds(problem, target_, blocks_, runtime)),
      block_doubts_(runtime.map(blocks_, [&](const Block& block) { return closed_form_doubt(block); })),
      closed_form_lower_(sum(block_bounds_).lower),
      unit_(sum(block_bounds_).width()) {
  starts_unbounded_ = unit_.is_infinite();
  if (starts_unbounded_) unit_ = std::accumulate(block_doubts_.begin(), block_doubts_.end(), ExtendedFloat());
  bounds_ = intersection(bounds_, sum(block_bounds_));
}

NegLog Passes::neg_log_bounds(ConstraintId root, Interval ratio) const {
  NegLogSum neg_log(problem_);
  neg_log.add(root, ratio);
  return neg_log.bounds();
}

NegLog Passes::closed_form(ConstraintId root) const {
  return neg_log_bounds(root, target_.ratio_bounds(problem_, root));
}

ExtendedFloat Passes::closed_form_doubt(const Block& block) const {
  if (const ExtendedFloat width = block_bounds_[block.index].width(); !width.is_infinite()) return width;
  ExtendedFloat doubt;
  for (const ConstraintId root : target_.roots(problem_, block)) doubt += doubt_of(closed_form(root));
  return doubt;
}

// Roots at even steps of the present width, jittered so that a period of the instance cannot hide anything.
void Passes::choose_probes() {
  probes_.clear();
  probes_are_all_roots_ = target_.size() <= kFewRoots;
  if (probes_are_all_roots_) {
    for (const ConstraintId root : target_.roots(problem_, {0, 0, target_.size()}))
      probes_.push_back({root, 1, closed_form(root)});
    return;
  }
  const std::size_t wanted = std::clamp<std::size_t>(target_.size() / 256, 32, 1024);
  std::vector<double> ends(blocks_.count());
  std::transform_inclusive_scan(block_doubts_.begin(), block_doubts_.end(), ends.begin(), std::plus(),
                                [&](ExtendedFloat doubt) { return relative(doubt); });
  probes_.resize(wanted);
  runtime_.for_each(wanted, [&](std::size_t index) {
    const auto step = static_cast<double>(index);
    const double mark =
        (step + std::fmod((step + 1) * std::numbers::phi, 1.0)) / static_cast<double>(wanted) * ends.back();
    const auto block = static_cast<std::size_t>(std::ranges::lower_bound(ends, mark) - ends.begin());
    double reached = block == 0 ? 0 : ends[block - 1];
    // Within a block, the closed-form widths stand in for the present ones.
    double closed_width = 0;
    if (is_redrawn_) {
      for (const ConstraintId root : target_.roots(problem_, blocks_[block])) {
        closed_width += relative(doubt_of(closed_form(root)));
      }
    }
    const double scale = closed_width > 0 ? (ends[block] - reached) / closed_width : 1;
    for (const ConstraintId root : target_.roots(problem_, blocks_[block])) {
      const NegLog bounds = closed_form(root);
      const double width = scale * relative(doubt_of(bounds));
      probes_[index] = {root, std::max(ends.back() / (width * static_cast<double>(wanted)), 1.0), bounds};
      reached += width;
      if (reached >= mark) break;
    }
  });
  const auto repeats = std::ranges::unique(probes_, {}, &Probe::root);
  probes_.erase(repeats.begin(), repeats.end());
  // The last roots tend to cost most, and a forecast that fails should fail early.
  std::ranges::reverse(probes_);
}

template <class Roots>
Passes::Outcome Passes::evaluate(Roots&& roots, Refinement refinement, std::uint64_t step_limit) const {
  std::optional<MarginalBounder> bounder;
  NegLogSum neg_log(problem_);
  Outcome outcome;
  const ExtendedFloat scale = ExtendedFloat(1 / refinement.threshold) / unit_;
  for (const ConstraintId root : roots) {
    Interval ratio = target_.ratio_bounds(problem_, root);
    const double sharpness = std::min((problem_.probability(root) * scale).value(), 1e100);
    if (sharpness * ratio.width() > 1) {
      if (!bounder) bounder.emplace(problem_, memory_, runtime_);
      if (problem_.is_scattered) problem_.indexed.prefetch_after(root, problem_.locals.data(), root);
      const ComponentFacts& facts = problem_.facts_of(root);
      const std::uint64_t limit =
          step_limit == kNoLimit && !facts.has_witness ? kOutlier * costliest_probe_ + kFewSteps : step_limit;
      const Question question{root, target_.limit(root), sharpness, limit, refinement.tasks};
      const Expansion expansion = bounder->bound(question, policy_for(facts, refinement.choice));
      outcome.steps += expansion.steps;
      if (expansion.steps <= limit) {  // What it says past the limit depends on the cache.
        ratio = intersection(ratio, expansion.ratio);
        outcome.terms += expansion.terms;
      }
      if (root % 16 == 0) runtime_.check_stop();
    }
    neg_log.add(root, ratio);
    if (starts_unbounded_) outcome.doubt += doubt_of(neg_log_bounds(root, ratio));
  }
  outcome.bounds = neg_log.bounds();
  if (!outcome.bounds.width().is_infinite()) outcome.doubt = outcome.bounds.width();
  if (bounder) outcome.cache = bounder->cache_counts();
  return outcome;
}

void Passes::Outcome::operator+=(const Outcome& other) {
  bounds += other.bounds;
  doubt += other.doubt;
  steps += other.steps;
  terms += other.terms;
  cache += other.cache;
}

void Passes::keep(std::size_t block, const Outcome& outcome) {
  NegLog& known = block_bounds_[block];
  known = intersection(known, outcome.bounds);
  block_doubts_[block] = known.width().is_infinite() ? std::min(block_doubts_[block], outcome.doubt) : known.width();
}

void Passes::account(const Outcome& outcome) {
  effort_.terms += outcome.terms;
  effort_.cache_hits += outcome.cache.hits;
  effort_.cache_misses += outcome.cache.misses;
}

double Passes::idle_threshold() {
  choose_probes();
  double widest = 0;
  for (const Probe& probe : probes_) widest = std::max(widest, relative(doubt_of(probe.closed_form)));
  return widest;
}

double Passes::least_steps() const {
  double visits = 0;
  for (const Probe& probe : probes_) visits += probe.multiplicity * problem_.locals[probe.root].visits;
  return kStepsPerVisit * visits;
}

bool Passes::redraw_sample() {
  if (probes_are_all_roots_) return false;
  is_redrawn_ = true;
  choose_probes();
  return true;
}

// A power of two, so that forecasts which differ a little can share the cache.
std::uint32_t Passes::tasks_for(double sample_steps) const {
  const double tasks = std::min(sample_steps / runtime_.tuning().expansion_task, kMostForecastTasks) /
                       static_cast<double>(probes_.size());
  return tasks >= kFewestTasks ? std::bit_floor(static_cast<std::uint32_t>(tasks)) : 1;
}

std::optional<PassForecast> Passes::forecast(Refinement refinement, double step_limit) {
  const auto limit_of = [&](const Probe& probe) {
    const double times = std::max(probe.multiplicity, std::sqrt(static_cast<double>(probes_.size())));
    return static_cast<std::uint64_t>(std::min(step_limit / times, 1e18));
  };
  // Nothing is read past the first probe that passes its limit, so those after any such probe need not begin.
  std::atomic<std::size_t> refused = probes_.size();
  const auto outcomes = runtime_.share("probing", probes_.size(), [&](std::size_t index) {
    if (index > refused) return Outcome();
    const Outcome outcome = evaluate(std::array{probes_[index].root}, refinement, limit_of(probes_[index]));
    if (outcome.steps > limit_of(probes_[index]) && index < refused) refused = index;
    return outcome;
  });
  PassForecast forecast{refinement.threshold, 0, 0, 0, 0, refinement.tasks};
  double covered = 0;
  double gained = 0;
  for (std::size_t index = 0; index < probes_.size(); ++index) {
    const std::optional<Outcome>& outcome = outcomes[index];
    if (!outcome) runtime_.throw_stopped();
    const Probe& probe = probes_[index];
    if (outcome->steps > limit_of(probe)) return std::nullopt;
    account(*outcome);
    costliest_probe_ = std::max(costliest_probe_, outcome->steps);
    covered += probe.multiplicity * relative(doubt_of(probe.closed_form));
    gained += probe.multiplicity * relative(excess(outcome->bounds.lower, probe.closed_form.lower));
    forecast.width += probe.multiplicity * relative(outcome->doubt);
    forecast.steps += probe.multiplicity * static_cast<double>(outcome->steps);
    forecast.spent += static_cast<double>(outcome->steps);
    if (!probes_are_all_roots_) continue;
    keep(probe.root - target_.first, *outcome);
    bounds_ = intersection(bounds_, sum(block_bounds_));
  }
  if (is_redrawn_) covered = 1;  // The sample no longer stands for the blocks that were narrow already.
  forecast.width = covered > 0 ? forecast.width / covered : 1;
  forecast.lower = closed_form_lower_ + unit_ * (covered > 0 ? gained / covered : 0);
  return forecast;
}

void Passes::over_all(Refinement coarse, Refinement fine, double share, double steps) {
  std::vector<std::pair<std::size_t, Refinement>> tasks;
  for (std::size_t block = 0; block < blocks_.count(); ++block) {
    tasks.emplace_back(block, std::fmod(static_cast<double>(block) * std::numbers::phi, 1.0) < share ? fine : coarse);
  }
  narrow(tasks, steps);
}

void Passes::over_widest(Refinement refinement, double share, double steps) {
  std::vector<std::pair<std::size_t, Refinement>> tasks;
  for (std::size_t block = 0; block < blocks_.count(); ++block) tasks.emplace_back(block, refinement);
  const auto width_of = [&](const auto& task) { return relative(block_doubts_[task.first]); };
  std::ranges::stable_sort(tasks, std::greater(), width_of);
  double wanted = share * relative(bounds_.width());
  std::size_t count = 0;
  for (; count < tasks.size() && wanted > 0; ++count) wanted -= width_of(tasks[count]);
  narrow(std::span(tasks).first(count), steps);
}

// A costly block is cut into pieces, down to single roots.
void Passes::narrow(std::span<const std::pair<std::size_t, Refinement>> blocks, double steps) {
  if (probes_are_all_roots_) return;  // The forecast was the pass.
  const double wanted =
      std::min(steps / runtime_.tuning().expansion_task, kMostPassTasks) / static_cast<double>(blocks_.count());
  const std::size_t pieces = std::clamp<std::size_t>(static_cast<std::size_t>(wanted), 1, grain_for(target_.size()));
  const auto outcomes = runtime_.share("certifying", blocks.size() * pieces, [&](std::size_t task) {
    const auto& [index, refinement] = blocks[task / pieces];
    const Block block = blocks_[index];
    const auto cut = [&](std::size_t piece) { return block.first + (block.last - block.first) * piece / pieces; };
    const Block piece{task, cut(task % pieces), cut(task % pieces + 1)};
    return evaluate(target_.roots(problem_, piece), refinement, kNoLimit);
  });
  bool finished = true;
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    const auto own = std::span(outcomes).subspan(index * pieces, pieces);
    if (!std::ranges::all_of(own, [](const std::optional<Outcome>& piece) { return piece.has_value(); })) {
      finished = false;
      continue;
    }
    Outcome outcome = *own.front();
    for (const std::optional<Outcome>& piece : own.subspan(1)) outcome += *piece;
    account(outcome);
    keep(blocks[index].first, outcome);
  }
  bounds_ = intersection(bounds_, sum(block_bounds_));
  if (!finished) runtime_.throw_stopped();
}

}  // namespace lllcount
