#include "plain/sampler.hpp"

#include <cmath>

#include "lanes/costs.hpp"
#include "plain/scores.hpp"
#include "portfolio/explain.hpp"
#include "support/tuning.hpp"

namespace lllcount::plain {
namespace {

using namespace tuning::plain;
using lanes::Evidence;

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
class Sampler final : public Contender {
 public:
  explicit Sampler(const Brief& brief) : brief_(brief) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (!brief_.target.is_whole(brief_.job.problem)) return kInfinity;
    const double rounds = batches_for(goal) * batch_cost();
    return network_ ? rounds : costs().layout + kPilot + rounds;
  }

  Turn work(const Goal& goal, double steps) override {
    if (!(cost(goal) <= steps)) return {};
    if (!network_) return {run_pilot()};
    if (!lower_) {
      delta_ = brief_.risk.take(risk_share()) / 2;
      lower_.emplace(Evidence::Side::lower, *delta_, gap_for(goal.final()));
      upper_.emplace(Evidence::Side::upper, *delta_, gap_for(goal.final()));
    }
    // A belief that rests on few draws may be far off, so rounds grow gradually.
    const double batches = std::min(batches_for(goal), std::ceil(16 * seen_.draws / lanes::kLanes));
    const Belief before = belief();
    const bool is_complete = draw(batches, [&](const Scores& scores) {
      lower_->add(scores.histogram(), before.mean * before.mean / before.variance);
      upper_->add(scores.histogram(), before.mean * (1 - before.mean) / before.variance);
      evidence_draws_ += scores.draws;
      brief_.known.infer(
          hazard_between(scoring(), lower_->ln_bound(), upper_->ln_bound(), *draws_, network_->ln_error()),
          Method::plain);
    });
    if (!is_complete) brief_.runtime.throw_stopped();
    return {batches * batch_cost()};
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    return brief_.target.is_whole(brief_.job.problem) ? explain::too_rare() : explain::counts_only();
  }

 private:
  // Most calls never ask, so the first one finds them.
  const lanes::Costs& costs() const {
    if (!costs_) {
      costs_.emplace(brief_.job.problem, brief_.target, brief_.size);
      has_oracle_ = brief_.target.has_oracle(brief_.job.problem);
    }
    return *costs_;
  }

  [[nodiscard]] Scoring scoring() const {
    if (costs().mass < (failures_overlap_ ? kOverlapMass : kCoverageMass) && !has_oracle_) return Scoring::coverage;
    return brief_.job.quantity == Quantity::failure ? Scoring::failure : Scoring::solution;
  }

  [[nodiscard]] Wide mass() const { return draws_ ? draws_->mass() : Wide(costs().mass); }
  [[nodiscard]] double risk_share() const { return brief_.is_alone() ? 1 : kRisk; }

  [[nodiscard]] double batch_cost() const {
    const double width = costs().literals / static_cast<double>(brief_.size);
    const double plant = kPlantCost + width * (costs().only_clauses ? kSetCost : 40 * kSetCost);
    const double preparing = lanes::kWords * std::min(64 / static_cast<double>(brief_.size), 1.0) * costs().preparing;
    const double planting = scoring() == Scoring::coverage ? lanes::kLanes * plant + preparing : 0;
    return kBatchOverhead + costs().draws + costs().tests + planting;
  }

  // Before the pilot it is as hopeful as the known bounds allow. Where nothing has scored, it takes other methods'
  // word.
  [[nodiscard]] Belief belief() const {
    const Hazard& bounds = brief_.known.bounds();
    double mean = (seen_.sum + 0.5) / (seen_.draws + 1);
    if (seen_.draws == 0) mean = 0.99;
    if (seen_.sum == 0 && scoring() == Scoring::solution) {
      mean = std::min(mean, std::exp(-brief_.known.guess().value_or(bounds.lower).value()));
    } else if (seen_.sum == 0 && scoring() == Scoring::failure) {
      mean = std::min(mean, failure_of(bounds.upper).value());
    }
    mean = std::max(mean, 1e-100);
    if (scoring() != Scoring::coverage || seen_.draws == 0) return {mean, mean * (1 - mean)};
    const double seen = seen_.sum / seen_.draws;
    return {mean, std::max(seen_.squares / seen_.draws - seen * seen, 0.0) + mean * (1 - mean) / (seen_.draws + 1)};
  }

  // The share of the mean score by which each bound may miss it.
  [[nodiscard]] double gap_for(const Goal& goal) const {
    const Wide hazard = hazard_for(scoring(), belief().mean, mass());
    const Wide width = goal.allowed_width(hazard);
    if (width.is_infinite()) return goal.epsilon;
    // 1 - P moves by P times as much as the hazard.
    const Wide gap = scoring() == Scoring::solution ? width : width * std::exp(-hazard.value()) / failure_of(hazard);
    return std::clamp(gap.value() / 2, 1e-100, 1.0);
  }

  // However small the variance, a bound must rule out a rare score at the far end.
  [[nodiscard]] double batches_for(const Goal& goal) const {
    const auto [mean, variance] = belief();
    const double gap = gap_for(goal);
    const double each = std::max(variance / (mean * mean), gap * std::max(1.0, (1 - mean) / mean) / 1.5);
    const double wanted = Evidence::information_for(gap, delta_.value_or(brief_.risk.quote(risk_share()) / 2)) * each;
    return std::ceil(std::max(1.05 * wanted - evidence_draws_, evidence_draws_ / 8 + 1) / lanes::kLanes);
  }

  double run_pilot() {
    const double layout = costs().layout;
    network_.emplace(brief_.job.problem, brief_.target, brief_.runtime);
    draws_.emplace(*network_, brief_.runtime);
    costs_.emplace(*network_);
    const auto pilot = [&] {
      const double batches = std::ceil(kPilot / batch_cost());
      if (!draw(batches, [](const Scores& /*scores*/) {})) brief_.runtime.throw_stopped();
      return batches * batch_cost();
    };
    const double steps = pilot();
    failures_overlap_ = scoring() == Scoring::failure && belief().mean < kRareFailure;
    if (!failures_overlap_ || scoring() != Scoring::coverage) return layout + steps;
    seen_ = {};
    return layout + steps + pilot();
  }

  // After a stop it uses the tasks up to the first that is missing, and returns false.
  bool draw(double batches, const std::function<void(const Scores&)>& use) {
    const double task_size = std::min(kTask / batch_cost(), std::max(batches / 64, kPilot / batch_cost()));
    const Blocks tasks(static_cast<std::size_t>(batches),
                       static_cast<std::size_t>(std::max(task_size, batches / kMostTasks)));
    const std::uint64_t round = brief_.risk.next_round();
    const Scoring chosen = scoring();
    const auto records = brief_.runtime.share("sampling", tasks.count(), [&](std::size_t task) {
      return draw_scores(*draws_, chosen, tasks[task].last - tasks[task].first, {brief_.job.options.seed, round, task});
    });
    const auto missing = std::ranges::find(records, false, &std::optional<Scores>::has_value);
    Scores scores;
    for (const std::optional<Scores>& record : std::ranges::subrange(records.begin(), missing)) scores += *record;
    if (scores.draws == 0) return false;

    use(scores);
    seen_ += scores;
    brief_.effort.samples += static_cast<std::uint64_t>(scores.draws);
    if (scores.solutions > 0) brief_.known.prove({0, network_->hazard_if_satisfiable()});
    if (scores.solutions < scores.draws) brief_.known.prove({least_failure(), kInfinity});
    suggest();
    return missing == records.end();
  }

  // One failure shows that 1 - P is at least the chance of the least likely assignment.
  [[nodiscard]] Wide least_failure() const { return Wide::exp(-1.001 * network_->hazard_if_satisfiable().value() - 1); }

  void suggest() {
    const double mean = seen_.sum / seen_.draws;
    const double error = std::sqrt(belief().variance / seen_.draws);
    const Wide hazard = hazard_for(scoring(), mean, mass());
    if (mean == 0 || hazard.is_infinite()) return;
    const Wide nearby = hazard_for(scoring(), mean / (1 + error / mean), mass());
    brief_.known.suggest({hazard, excess(hazard, nearby) + excess(nearby, hazard)}, Method::plain);
  }

  const Brief& brief_;
  mutable std::optional<lanes::Costs> costs_;
  mutable bool has_oracle_ = false;
  bool failures_overlap_ = false;
  std::optional<lanes::Network> network_;
  std::optional<Draws> draws_;
  Scores seen_;  // With the pilot's.
  std::optional<double> delta_;
  std::optional<Evidence> lower_;
  std::optional<Evidence> upper_;
  double evidence_draws_ = 0;
};

}  // namespace

std::unique_ptr<Contender> make_sampler(const Brief& brief) { return std::make_unique<Sampler>(brief); }

}  // namespace lllcount::plain
