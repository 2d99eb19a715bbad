#include "methods/methods.hpp"

#include <cmath>

#include "bitslice/costs.hpp"
#include "methods/monte_carlo/scores.hpp"
#include "methods/monte_carlo/tuning.hpp"
#include "schedule/explain.hpp"

namespace lllcount::monte_carlo {
namespace {

using namespace tuning::monte_carlo;
using bitslice::ConfidenceSequence;

// In steps: a batch's own, what each of Karp and Luby's draws does by itself, and for each literal that it sets.
constexpr double kBatchOverhead = 20;
constexpr double kPlantCost = 12;
constexpr double kSetCost = 0.6;

// What the scores are believed to be like. It only steers.
struct Belief {
  double mean;
  double variance;
};

// A pilot chooses the scoring and the first stakes. Every later draw is evidence.
class MonteCarlo final : public CountingMethod {
 public:
  explicit MonteCarlo(const MethodContext& context) : context_(context) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (!context_.target.is_whole(context_.problem)) return kInfinity;
    const double rounds = batches_for(goal) * batch_cost();
    return network_ ? rounds : costs().layout + kPilot + rounds;
  }

  Turn work(const Goal& goal, double steps) override {
    if (!(cost(goal) <= steps)) return {};
    if (!network_) return {run_pilot()};
    if (!lower_) {
      delta_ = context_.delta.take(delta_share(), 2);
      context_.log_delta("the lower bound of Monte Carlo", *delta_);
      context_.log_delta("the upper bound of Monte Carlo", *delta_);
      lower_.emplace(ConfidenceSequence::Side::lower, *delta_, gap_for(goal.final()));
      upper_.emplace(ConfidenceSequence::Side::upper, *delta_, gap_for(goal.final()));
    }
    // A belief that rests on few draws may be far off, so rounds grow gradually.
    const double batches = std::min(batches_for(goal), std::ceil(16 * seen_.draws / bitslice::kLanes));
    const Belief before = belief();
    const bool is_complete = draw(batches, [&](const Scores& scores) {
      lower_->add(scores.histogram(), before.mean * before.mean / before.variance);
      upper_->add(scores.histogram(), before.mean * (1 - before.mean) / before.variance);
      evidence_draws_ += scores.draws;
      context_.known.infer(
          neg_log_between(scoring(), lower_->ln_bound(), upper_->ln_bound(), *draws_, network_->ln_error()),
          Method::plain);
    });
    if (!is_complete) context_.runtime.throw_stopped();
    return {batches * batch_cost()};
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    return context_.target.is_whole(context_.problem) ? explain::too_rare() : explain::counts_only();
  }

 private:
  // Most calls never ask, so the first one finds them.
  const bitslice::Costs& costs() const {
    if (!costs_) {
      costs_.emplace(context_.problem, context_.target, context_.size);
      has_opaque_ = context_.target.has_opaque(context_.problem);
    }
    return *costs_;
  }

  [[nodiscard]] Scoring scoring() const {
    if (costs().mass < (failures_overlap_ ? kOverlapMass : kKarpLubyMass) && !has_opaque_) return Scoring::karp_luby;
    return context_.quantity == Quantity::failure ? Scoring::failure : Scoring::solution;
  }

  [[nodiscard]] ExtendedFloat mass() const { return draws_ ? draws_->mass() : ExtendedFloat(costs().mass); }
  [[nodiscard]] double delta_share() const { return context_.is_alone() ? 1 : kDeltaShare; }

  [[nodiscard]] double batch_cost() const {
    const double width = costs().literals / static_cast<double>(context_.size);
    const double plant = kPlantCost + width * (costs().only_clauses ? kSetCost : 40 * kSetCost);
    const double preparing =
        bitslice::kWords * std::min(64 / static_cast<double>(context_.size), 1.0) * costs().preparing;
    const double planting = scoring() == Scoring::karp_luby ? bitslice::kLanes * plant + preparing : 0;
    return kBatchOverhead + costs().draws + costs().tests + planting;
  }

  // Before the pilot it is as hopeful as the known bounds allow. Where nothing has scored, it takes other methods'
  // word.
  [[nodiscard]] Belief belief() const {
    const NegLog& bounds = context_.known.bounds();
    double mean = (seen_.sum + 0.5) / (seen_.draws + 1);
    if (seen_.draws == 0) mean = 0.99;
    if (seen_.sum == 0 && scoring() == Scoring::solution) {
      mean = std::min(mean, std::exp(-context_.known.guess().value_or(bounds.lower).value()));
    } else if (seen_.sum == 0 && scoring() == Scoring::failure) {
      mean = std::min(mean, failure_of(bounds.upper).value());
    }
    mean = std::max(mean, 1e-100);
    if (scoring() != Scoring::karp_luby || seen_.draws == 0) return {mean, mean * (1 - mean)};
    const double seen = seen_.sum / seen_.draws;
    return {mean, std::max(seen_.squares / seen_.draws - seen * seen, 0.0) + mean * (1 - mean) / (seen_.draws + 1)};
  }

  // The share of the mean score by which each bound may miss it.
  [[nodiscard]] double gap_for(const Goal& goal) const {
    const ExtendedFloat neg_log = neg_log_for(scoring(), belief().mean, mass());
    const ExtendedFloat width = goal.allowed_width(neg_log);
    if (width.is_infinite()) return goal.epsilon;
    // 1 - P moves by P times as much as the negative log probability.
    const ExtendedFloat gap =
        scoring() == Scoring::solution ? width : width * std::exp(-neg_log.value()) / failure_of(neg_log);
    return std::clamp(gap.value() / 2, 1e-100, 1.0);
  }

  // However small the variance, a bound must rule out a rare score at the far end.
  [[nodiscard]] double batches_for(const Goal& goal) const {
    const auto [mean, variance] = belief();
    const double gap = gap_for(goal);
    const double each = std::max(variance / (mean * mean), gap * std::max(1.0, (1 - mean) / mean) / 1.5);
    const double wanted =
        ConfidenceSequence::information_for(gap, delta_.value_or(context_.delta.quote(delta_share(), 2))) * each;
    return std::ceil(std::max(1.05 * wanted - evidence_draws_, evidence_draws_ / 8 + 1) / bitslice::kLanes);
  }

  double run_pilot() {
    const double layout = costs().layout;
    network_ = context_.component.sliced();
    draws_.emplace(*network_, context_.runtime);
    costs_.emplace(*network_);
    const auto pilot = [&] {
      const double batches = std::ceil(kPilot / batch_cost());
      if (!draw(batches, [](const Scores& /*scores*/) {})) context_.runtime.throw_stopped();
      return batches * batch_cost();
    };
    const double steps = pilot();
    failures_overlap_ = scoring() == Scoring::failure && belief().mean < kRareFailure;
    if (!failures_overlap_ || scoring() != Scoring::karp_luby) return layout + steps;
    seen_ = {};
    return layout + steps + pilot();
  }

  // After a stop it uses the tasks up to the first that is missing, and returns false.
  bool draw(double batches, const std::function<void(const Scores&)>& use) {
    const double task_size = std::min(kTask / batch_cost(), std::max(batches / 64, kPilot / batch_cost()));
    const Blocks tasks(static_cast<std::size_t>(batches),
                       static_cast<std::size_t>(std::max(task_size, batches / kMostTasks)));
    const std::uint64_t round = context_.delta.next_round();
    const Scoring chosen = scoring();
    const auto records = context_.runtime.share("sampling", tasks.count(), [&](std::size_t task) {
      return draw_scores(*draws_, chosen, tasks[task].last - tasks[task].first, {context_.options.seed, round, task});
    });
    const auto missing = std::ranges::find(records, false, &std::optional<Scores>::has_value);
    Scores scores;
    for (const std::optional<Scores>& record : std::ranges::subrange(records.begin(), missing)) scores += *record;
    if (scores.draws == 0) return false;

    use(scores);
    seen_ += scores;
    context_.effort.samples += static_cast<std::uint64_t>(scores.draws);
    if (scores.solutions > 0) context_.known.prove({0, network_->neg_log_if_satisfiable()});
    if (scores.solutions < scores.draws) context_.known.prove({least_failure(), kInfinity});
    suggest();
    return missing == records.end();
  }

  // One failure shows that 1 - P is at least the probability of the least likely assignment.
  [[nodiscard]] ExtendedFloat least_failure() const {
    return ExtendedFloat::exp(-1.001 * network_->neg_log_if_satisfiable().value() - 1);
  }

  void suggest() {
    const double mean = seen_.sum / seen_.draws;
    const double error = std::sqrt(belief().variance / seen_.draws);
    const ExtendedFloat neg_log = neg_log_for(scoring(), mean, mass());
    if (mean == 0 || neg_log.is_infinite()) return;
    const ExtendedFloat nearby = neg_log_for(scoring(), mean / (1 + error / mean), mass());
    context_.known.suggest({neg_log, excess(neg_log, nearby) + excess(nearby, neg_log)}, Method::plain);
  }

  const MethodContext& context_;
  mutable std::optional<bitslice::Costs> costs_;
  mutable bool has_opaque_ = false;
  bool failures_overlap_ = false;
  std::shared_ptr<const bitslice::Network> network_;
  std::optional<Draws> draws_;
  Scores seen_;  // With the pilot's.
  std::optional<double> delta_;
  std::optional<ConfidenceSequence> lower_;
  std::optional<ConfidenceSequence> upper_;
  double evidence_draws_ = 0;
};

}  // namespace

}  // namespace lllcount::monte_carlo

std::unique_ptr<lllcount::CountingMethod> lllcount::make_monte_carlo(const MethodContext& context) {
  return std::make_unique<monte_carlo::MonteCarlo>(context);
}
