#include "methods/methods.hpp"

#include <cmath>

#include "bitslice/annealing/starts.hpp"
#include "bitslice/annealing/tuning.hpp"
#include "methods/annealing/planner.hpp"
#include "schedule/explain.hpp"

namespace lllcount::annealing {
namespace {

using namespace tuning::annealing;

// What one turn does. Its parts run at once.
struct Round {
  double gap = 0;  // Between each bound and the truth, as aimed at.
  Leg forward;
  Leg reverse;
  Start start;
  double search = 0;  // The cost of going on with the search for a start.
  double later = 0;   // The cost of a reverse direction that has to wait for that.

  [[nodiscard]] double cost() const { return forward.cost + reverse.cost + search; }
};

enum class Task : std::uint8_t { search, reverse, forward };

// The longest first, and the two directions evenly mixed, so that a stop leaves batches of both.
std::vector<Task> interleave(const Round& round) {
  std::vector<Task> tasks(round.search > 0 ? 1 : 0, Task::search);
  for (double ups = 0, downs = 0; ups < round.reverse.batches || downs < round.forward.batches;) {
    const bool is_reverse = ups < round.reverse.batches && ups * round.forward.batches <= downs * round.reverse.batches;
    tasks.push_back(is_reverse ? Task::reverse : Task::forward);
    ++(is_reverse ? ups : downs);
  }
  return tasks;
}

struct Record {
  Batch batch;
  StartSearch search;
  double search_sweeps;
};

// A reverse direction, and the stage at whose floor it starts in effect.
struct Reverse {
  std::size_t stage;
  Direction direction;
};

class Annealer final : public CountingMethod {
 public:
  explicit Annealer(const MethodContext& context) : context_(context) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (!context_.target.is_whole(context_.problem)) return kInfinity;
    const Round round = plan(goal);
    // With one end only it has something to add on the way, but cannot finish.
    if (goal.is_final() && search_.is_stuck() && !round.start.rejects) return kInfinity;
    return round.cost() > 0 ? layout_cost_ + round.cost() + round.later : kInfinity;
  }

  Turn work(const Goal& goal, double steps) override {
    if (cost(goal) > steps) return {};
    const double layout = layout_cost_;
    if (!network_) lay_out(goal);
    Round round = plan(goal);
    round.forward.batches = std::min(round.forward.batches, kMostBatches);
    round.reverse.batches = std::min(round.reverse.batches, kMostBatches);
    if (round.reverse.batches > 0) choose_reverse(round.start.first_stage(), goal);
    const double searched = run(round);
    return {layout + round.forward.cost + round.reverse.cost + searched};
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    if (!context_.target.is_whole(context_.problem)) return explain::counts_only();
    return explain::annealing_short(context_.known);
  }

 private:
  // Most calls never ask, so the first one makes it.
  const RunPlanner& planner() const {
    if (!planner_) {
      const bitslice::Costs costs(context_.problem, context_.target, context_.size);
      planner_.emplace(costs, context_.size);
      layout_cost_ = costs.layout;
    }
    return *planner_;
  }

  [[nodiscard]] double delta_share() const { return context_.is_alone() ? 1 : kDeltaShare; }

  // Each end gets half of the width. A `failure` that allows any width still needs a lower end near 1.
  [[nodiscard]] double gap_for(const Goal& goal) const {
    const ExtendedFloat neg_log = context_.known.guess().value_or(context_.known.bounds().lower);
    const ExtendedFloat width = goal.allowed_width(neg_log);
    return std::max(width.is_infinite() ? std::max(neg_log.value() / 4, goal.epsilon) : width.value() / 2, 1e-100);
  }

  // The forward direction is always needed, for the lower end and the estimate. The reverse direction starts at
  // temperature 0 if runs coalesce there. Otherwise it bounds Z at the lowest temperature where they do, and closes the
  // gap by rejection from there.
  [[nodiscard]] Round plan(const Goal& goal) const {
    Round round;
    round.gap = gap_for(goal);
    round.start = search_.start().value_or(Start{0, kFirstCoupling});
    if (!(delta() > 0)) return round;
    const double forward_gap = search_.is_stuck() ? round.gap * kOneSidedGap : round.gap;
    round.forward = planner().plan(forward_gap, forward_ ? forward_->gap() : kInfinity, delta(), nullptr);
    const double excess = planner().excess_at(round.start.stage);
    if (!search_.start()) {
      round.later = plan_reverse(round.gap, round.start).cost;
    } else if (round.start.stage == 0) {
      round.reverse = plan_reverse(round.gap, round.start);
      if (round.cost() == 0) plan_near_miss(goal, round);
    } else if (!reverse_ || reverse_->stage > 0) {
      round.reverse =
          plan_reverse(std::max(round.gap - excess, std::max(excess, round.gap) / kFloorPrecision), round.start);
    }
    const bool may_reject = round.start.stage > 0 && excess <= kDeepestRejection;
    if (may_reject && (goal.is_final() || round.cost() == 0)) {
      plan_rejection(goal, excess, round);
    } else {
      plan_search(goal, round);
    }
    return round;
  }

  [[nodiscard]] double delta() const { return forward_ ? forward_->delta() : context_.delta.quote(delta_share(), 2); }

  [[nodiscard]] Leg plan_reverse(double gap, const Start& start) const {
    const bool goes_on = reverse_ && reverse_->stage == start.first_stage();
    return planner().plan(gap, goes_on ? reverse_->direction.gap() : kInfinity, delta(), &start);
  }

  [[nodiscard]] double trial_cost() const {
    return search_.is_over() ? kInfinity : static_cast<double>(search_.next_sweeps()) * planner().coupling_sweep_cost();
  }

  // Once temperature 0 has failed, the search goes on only beside larger work, or when the estimate needs no more.
  void plan_search(const Goal& goal, Round& round) const {
    const double others = round.cost();
    const bool is_polished = others == 0 && forward_ && forward_->gap() <= gap_for(goal.final());
    if (!search_.is_over() && (is_polished || trial_cost() <= others / 2 || !search_.is_stuck())) {
      round.search = std::max(trial_cost(), others / 4);
    }
  }

  // A lower temperature makes rejection much cheaper, so the search comes first while it costs less.
  void plan_rejection(const Goal& goal, double excess, Round& round) const {
    round.start = round.start.with_rejection(excess);
    round.reverse = plan_reverse(round.gap, round.start);
    if (round.cost() == 0) plan_near_miss(goal, round);
    if (trial_cost() > round.reverse.cost / 2) return;
    round.later = std::exchange(round.reverse, {}).cost;
    round.search = trial_cost();
  }

  // Each end may be near enough to its own estimate, and the two still too far apart.
  void plan_near_miss(const Goal& goal, Round& round) const {
    if (goal.is_met(context_.known.bounds()) || !forward_ || !reverse_) return;
    round.forward = planner().plan(kNearMiss * forward_->gap(), forward_->gap(), delta(), nullptr);
    round.reverse = plan_reverse(kNearMiss * reverse_->direction.gap(), round.start);
  }

  void lay_out(const Goal& goal) {
    network_ = context_.component.sliced(/*sums_out=*/true);
    terrain_.emplace(*network_);
    planner_.emplace(bitslice::Costs(*network_), network_->size());
    layout_cost_ = 0;
    const double each = context_.delta.take(delta_share(), 2);
    reverse_delta_ = DeltaBudget(each);
    forward_.emplace(each, gap_for(goal.final()));
    context_.log_delta("the forward bound of annealing", forward_->delta());
  }

  // Draws with a smaller mean would lose the bets' capital, so each new floor has evidence and a delta of its own.
  void choose_reverse(std::size_t stage, const Goal& goal) {
    if (reverse_ && reverse_->stage == stage) return;
    const double delta = reverse_delta_.take(stage == 0 ? 1 : kFloorShare);
    reverse_.emplace(Reverse{stage, Direction(delta, gap_for(goal.final()))});
    context_.log_delta("a reverse bound of annealing", reverse_->direction.delta());
  }

  // Returns the cost of the search.
  double run(const Round& round) {
    const Runs runs(*terrain_, context_.runtime);
    const Schedule forward_schedule = planner_->schedule(round.forward, round.gap);
    const Schedule backward = planner_->schedule(round.reverse, round.gap);
    const std::vector<Task> kinds = interleave(round);
    const std::uint64_t number = context_.delta.next_round();
    const auto records = context_.runtime.share("annealing", kinds.size(), [&](std::size_t task) {
      const bitslice::Key key{context_.options.seed, number, task};
      Record record{{}, search_, 0};
      if (kinds[task] == Task::forward) record.batch = runs.forward(forward_schedule, key);
      if (kinds[task] == Task::reverse) record.batch = runs.reverse(backward, round.start, key);
      if (kinds[task] == Task::search) {
        record.search_sweeps = record.search.go_on(runs, key, round.search / planner_->coupling_sweep_cost());
      }
      return record;
    });

    // After a stop, each direction keeps its batches up to the first that is missing: the bounds hold at any such
    // point.
    const auto finished = [&](Task kind) {
      std::vector<Batch> batches;
      for (std::size_t task = 0; task < kinds.size() && (kinds[task] != kind || records[task]); ++task) {
        if (kinds[task] == kind) batches.push_back(records[task]->batch);
      }
      return batches;
    };
    const bool has_searched = round.search > 0 && records.front();
    if (has_searched) search_ = records.front()->search;
    take_reverse(finished(Task::reverse), backward, round);
    take_forward(finished(Task::forward), forward_schedule);
    if (!std::ranges::all_of(records, &std::optional<Record>::has_value)) context_.runtime.throw_stopped();
    return has_searched ? records.front()->search_sweeps * planner_->coupling_sweep_cost() : 0;
  }

  void take_reverse(std::span<const Batch> batches, const Schedule& schedule, const Round& round) {
    if (batches.empty()) return;
    const Summary summary(batches);
    reverse_->direction.add(batches, summary, planner_->variance(schedule, reverse_->stage));
    if (reverse_->stage == 0 && round.forward.batches == 0 && summary.runs > 0)
      planner_->learn(schedule, summary, false);
    if (summary.uncoalesced > std::min(round.gap, 1.0) * summary.runs / 16) search_.allow_more_sweeps();
    publish(summary);
  }

  void take_forward(std::span<const Batch> batches, const Schedule& schedule) {
    if (batches.empty()) return;
    const Summary summary(batches);
    forward_->add(batches, summary, planner_->variance(schedule, 0));
    planner_->learn(schedule, summary, true);
    if (summary.arrived > 0) context_.known.prove({0, network_->neg_log_if_satisfiable()});
    publish(summary);
  }

  void publish(const Summary& latest) {
    context_.effort.samples += static_cast<std::uint64_t>(latest.runs);
    const double slack = network_->ln_error();
    const double fringe = network_->fringe_neg_log();
    const double above_fringe = reverse_ ? std::max(reverse_->direction.ln_bound(), 0.0) : 0;
    const NegLog bounds{std::max((fringe + above_fringe) * (1 - 4 * kRoundoff) - slack, 0.0),
                        fringe + slack - forward_->ln_bound()};
    context_.known.infer(bounds.widened(2), Method::annealing);

    const bool is_two_sided = reverse_ && reverse_->stage == 0;
    const double backward = is_two_sided ? reverse_->direction.information() : 0;
    const double information = forward_->information() + backward;
    if (forward_->information() > 0) {
      const double neg_log = std::lerp(-forward_->ln_estimate(), backward > 0 ? reverse_->direction.ln_estimate() : 0,
                                       backward / information);
      context_.known.suggest({std::max(fringe + neg_log, 0.0), 1 / std::sqrt(information)}, Method::annealing);
    }
    const bool is_stuck = !is_two_sided && search_.is_stuck();
    context_.known.caveat = is_stuck && bounds.upper < kInfinity ? explain::not_coalesced() : "";
  }

  const MethodContext& context_;
  mutable std::optional<RunPlanner> planner_;
  mutable double layout_cost_ = 0;
  std::shared_ptr<const bitslice::Network> network_;
  std::optional<Terrain> terrain_;
  StartSearch search_;
  std::optional<Direction> forward_;
  std::optional<Reverse> reverse_;
  DeltaBudget reverse_delta_{0};
};

}  // namespace

}  // namespace lllcount::annealing

std::unique_ptr<lllcount::CountingMethod> lllcount::make_annealing(const MethodContext& context) {
  return std::make_unique<annealing::Annealer>(context);
}
