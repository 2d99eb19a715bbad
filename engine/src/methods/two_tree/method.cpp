#include "methods/methods.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "lll/paper/paper.hpp"
#include "methods/two_tree/confidence.hpp"
#include "methods/two_tree/round.hpp"
#include "methods/two_tree/tuning.hpp"
#include "schedule/explain.hpp"

namespace lllcount {
namespace {

using namespace tuning::two_tree;

// One round: its samples in all groups, and its share of the delta that is left.
struct RoundSize {
  double samples;
  double share;
};

class TwoTreeMethod final : public CountingMethod {
 public:
  explicit TwoTreeMethod(const MethodContext& context) : context_(context), problem_(context.problem) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (!has_planned_) return kPlanning.at(context_.size);
    if (!plan_) return kInfinity;
    // A round that only looks for a lower bound is no promise of the goal.
    const double hoped = samples_needed(goal, hoped_neg_log(), goal.is_final() ? 1 : interim_share());
    const RoundSize size = size_for(goal);
    const double samples = std::max(size.samples, hoped);
    if (samples > kOutOfReach || (samples > kLongestSearch && context_.known.bounds().lower.is_zero()))
      return kInfinity;
    return cost_of({samples, size.share});
  }

  Turn work(const Goal& goal, double steps) override {
    if (!has_planned_ || cost(goal) > steps) return {make_plan(goal.final(), steps)};
    const RoundSize size = size_for(goal);
    const double spent = cost_of(size);
    run(size);
    return {spent};
  }

  [[nodiscard]] std::string obstacle(const Figures& figures) const override {
    return plan_ ? explain::sampling_out_of_reach() : explain::high_load(figures);
  }

 private:
  [[nodiscard]] ExtendedFloat hoped_neg_log() const {
    const NegLog& bounds = context_.known.bounds();
    return std::max(bounds.lower, bounds.upper * 0.6);
  }

  [[nodiscard]] double interim_share() const { return 2 * kInterimShare / ((rounds_ + 1) * (rounds_ + 2)); }

  // A round with a small delta has many groups. Each of those passes over all roots, and draws few samples at a visit.
  [[nodiscard]] double cost_of(const RoundSize& size) const {
    double each = cost_of_sample_;
    if (size.share < 1) {
      const double groups = confidence_for(std::max(context_.delta.quote(size.share), kLeastDelta)).groups;
      each *= std::pow(std::min(size.samples / groups / planned_samples_, 1.0), -economy_);
    }
    return kPlanning.at(context_.size) + size.samples * each;
  }

  // The samples that meet the goal if the negative log probability is at least `lower`.
  [[nodiscard]] double samples_needed(const Goal& goal, ExtendedFloat lower, double share) const {
    const double delta = context_.delta.quote(share);
    if (!(delta >= kLeastDelta)) return kInfinity;
    const Confidence confidence = confidence_for(delta);
    const double each = plan_->samples_for(goal.allowed_width(lower), confidence.group_delta);
    return std::max(each, kLeastSamples) * confidence.groups;
  }

  // The scheduler asks about few deltas, and many times.
  [[nodiscard]] Confidence confidence_for(double delta) const {
    const auto known = confidences_.find(delta);
    return known != confidences_.end() ? known->second : confidences_[delta] = cheapest_confidence(delta);
  }

  // What `failure` allows depends on a lower bound. While that is poor, growing rounds look for a better one.
  [[nodiscard]] RoundSize size_for(const Goal& goal) const {
    const double share = goal.is_final() ? 1 : interim_share();
    const double needed = samples_needed(goal, context_.known.bounds().lower, share);
    const double at_best = samples_needed(goal, context_.known.bounds().upper, share);
    const double scout = std::max({kLeastScout, 4 * last_samples_, at_best / 8});
    return needed > 4 * at_best && needed > 2 * scout ? RoundSize{scout, interim_share()} : RoundSize{needed, share};
  }

  // The exact load gives a better plan than its bound, and is worth finding if that costs less than it may save.
  double make_plan(const Goal& goal, double steps) {
    const bool is_first = !std::exchange(has_planned_, true);
    if (is_first) replan(goal);
    const double own_share = is_first ? steps * kFirstLoadShare : steps;
    const double allowance =
        std::min({cost(goal) / 2, context_.is_alone() ? kInfinity : own_share, kLoad.at(problem_.size())});
    if (problem_.load_is_bound && allowance > 2 * load_allowance_) {
      load_allowance_ = allowance;
      context_.component.prepared().tighten_load(allowance);
    }
    if (planned_on_bound_ && !problem_.load_is_bound) replan(goal);
    return is_first ? kPlanning.at(context_.size) : 0;
  }

  void replan(const Goal& goal) {
    planned_on_bound_ = problem_.load_is_bound;
    plan_ = SamplePlan::make(problem_, context_.target, context_.runtime);
    if (!plan_) return;
    const double samples = std::min(samples_needed(goal, hoped_neg_log(), 1), kOutOfReach);
    planned_samples_ = samples;
    cost_of_sample_ = plan_->cost(samples, context_.runtime) / samples;
    const double in_small_group = plan_->cost(samples / kSmallGroup, context_.runtime) / (samples / kSmallGroup);
    economy_ = std::log(in_small_group / cost_of_sample_) / std::log(kSmallGroup);
  }

  // The median of the groups is within the planned error of the truth, but for the delta taken.
  void run(const RoundSize& size) {
    const double delta = context_.delta.take(size.share);
    context_.log_delta("a round of the 2-tree estimator", delta);
    const Confidence confidence = confidence_for(delta);
    const double each = size.samples / confidence.groups;
    const auto draw = [&](ConstraintId root, ConstraintId limit, Stream& stream) {
      return paper::random_marginal({problem_.system(), problem_.occurrences(), context_.runtime}, root, limit, stream);
    };
    Round round{context_.options.seed, {}, each};
    while (round.numbers.size() < confidence.groups) round.numbers.push_back(context_.delta.next_round());
    std::vector<SignedNegLog> neg_logs;
    for (const RoundResult& result : run_round(*plan_, round, draw, context_.runtime)) {
      neg_logs.push_back(result.neg_log);
      context_.effort.samples += result.samples;
    }
    std::ranges::stable_sort(neg_logs, [](const SignedNegLog& a, const SignedNegLog& b) {
      if (a.is_negative() != b.is_negative()) return a.is_negative();
      return a.is_negative() ? b.magnitude() < a.magnitude() : a.magnitude() < b.magnitude();
    });
    const SignedNegLog& median = neg_logs[neg_logs.size() / 2];
    const double roundoffs = problem_.roundoffs + static_cast<double>(context_.target.size());
    const ExtendedFloat error = plan_->error_after(each, confidence.group_delta);
    context_.known.infer(median.bounds_within(error).widened(roundoffs), Method::randomized);
    context_.known.suggest(
        {median.is_negative() ? ExtendedFloat() : median.magnitude(), error * std::sqrt(confidence.group_delta)},
        Method::randomized);
    last_samples_ = size.samples;
    ++rounds_;
  }

  const MethodContext& context_;
  const Problem& problem_;
  std::optional<SamplePlan> plan_;
  bool has_planned_ = false;
  bool planned_on_bound_ = false;
  double load_allowance_ = 0;
  double planned_samples_ = 1;
  double cost_of_sample_ = 0;  // Among so many. Among fewer it grows, as their share to the power -economy_.
  double economy_ = 0;
  double last_samples_ = 0;
  double rounds_ = 0;
  mutable std::map<double, Confidence> confidences_;
};

}  // namespace

std::unique_ptr<CountingMethod> make_two_tree_method(const MethodContext& context) {
  return std::make_unique<TwoTreeMethod>(context);
}

}  // namespace lllcount
