#include "annealing/annealer.hpp"

#include <cmath>

#include "annealing/planner.hpp"
#include "annealing/starts.hpp"
#include "portfolio/explain.hpp"

namespace lllcount::annealing {
namespace {

using namespace tuning::annealing;

// What one turn does. Its parts run at once.
struct Round {
  double gap = 0;  // Between each bound and the truth, as aimed at.
  Leg down;
  Leg up;
  Start start;
  double search = 0;  // The cost of going on with the search for a start.
  double later = 0;   // The cost of a way up that has to wait for that.

  [[nodiscard]] double cost() const { return down.cost + up.cost + search; }
};

enum class Task : std::uint8_t { search, up, down };

// The longest first, and the two ways evenly mixed, so that a stop leaves batches of both.
std::vector<Task> interleave(const Round& round) {
  std::vector<Task> tasks(round.search > 0 ? 1 : 0, Task::search);
  for (double ups = 0, downs = 0; ups < round.up.batches || downs < round.down.batches;) {
    const bool is_up = ups < round.up.batches && ups * round.down.batches <= downs * round.up.batches;
    tasks.push_back(is_up ? Task::up : Task::down);
    ++(is_up ? ups : downs);
  }
  return tasks;
}

struct Record {
  Batch batch;
  StartSearch search;
  double search_sweeps;
};

// A way up, and the stage at whose floor it starts in effect.
struct Ascent {
  std::size_t stage;
  Way way;
};

class Annealer final : public Contender {
 public:
  explicit Annealer(const Brief& brief) : brief_(brief) {}

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (!brief_.target.is_whole(brief_.job.problem)) return kInfinity;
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
    round.down.batches = std::min(round.down.batches, kMostBatches);
    round.up.batches = std::min(round.up.batches, kMostBatches);
    if (round.up.batches > 0) choose_ascent(round.start.first_stage(), goal);
    const double searched = run(round);
    return {layout + round.down.cost + round.up.cost + searched};
  }

  [[nodiscard]] std::string obstacle(const Figures& /*figures*/) const override {
    if (!brief_.target.is_whole(brief_.job.problem)) return explain::counts_only();
    return explain::annealing_short(brief_.known);
  }

 private:
  // Most calls never ask, so the first one makes it.
  const Planner& planner() const {
    if (!planner_) {
      const lanes::Costs costs(brief_.job.problem, brief_.target, brief_.size);
      planner_.emplace(costs, brief_.size);
      layout_cost_ = costs.layout;
    }
    return *planner_;
  }

  [[nodiscard]] double risk_share() const { return brief_.is_alone() ? 1 : kRisk; }

  // Each end gets half of the width. A `failure` that allows any width still needs a lower end near 1.
  [[nodiscard]] double gap_for(const Goal& goal) const {
    const Wide hazard = brief_.known.guess().value_or(brief_.known.bounds().lower);
    const Wide width = goal.allowed_width(hazard);
    return std::max(width.is_infinite() ? std::max(hazard.value() / 4, goal.epsilon) : width.value() / 2, 1e-100);
  }

  // The way down is always needed, for the lower end and the estimate. The way up starts at level 0 if runs settle
  // there. Otherwise it bounds Z at the lowest level where they do, and closes the gap by rejection from there.
  [[nodiscard]] Round plan(const Goal& goal) const {
    Round round;
    round.gap = gap_for(goal);
    round.start = search_.start().value_or(Start{0, kFirstSettling});
    if (!(delta() > 0)) return round;
    const double down_gap = search_.is_stuck() ? round.gap * kOneSidedGap : round.gap;
    round.down = planner().plan(down_gap, down_ ? down_->gap() : kInfinity, delta(), nullptr);
    const double excess = planner().excess_at(round.start.stage);
    if (!search_.start()) {
      round.later = plan_up(round.gap, round.start).cost;
    } else if (round.start.stage == 0) {
      round.up = plan_up(round.gap, round.start);
      if (round.cost() == 0) plan_near_miss(goal, round);
    } else if (!up_ || up_->stage > 0) {
      round.up = plan_up(std::max(round.gap - excess, std::max(excess, round.gap) / kFloorPrecision), round.start);
    }
    const bool may_reject = round.start.stage > 0 && excess <= kDeepestRejection;
    if (may_reject && (goal.is_final() || round.cost() == 0)) {
      plan_rejection(goal, excess, round);
    } else {
      plan_search(goal, round);
    }
    return round;
  }

  [[nodiscard]] double delta() const { return down_ ? down_->delta() : brief_.risk.quote(risk_share()) / 2; }

  [[nodiscard]] Leg plan_up(double gap, const Start& start) const {
    const bool goes_on = up_ && up_->stage == start.first_stage();
    return planner().plan(gap, goes_on ? up_->way.gap() : kInfinity, delta(), &start);
  }

  [[nodiscard]] double trial_cost() const {
    return search_.is_over() ? kInfinity : static_cast<double>(search_.next_sweeps()) * planner().settling_sweep_cost();
  }

  // Once level 0 has failed, the search goes on only beside larger work, or when the estimate needs no more.
  void plan_search(const Goal& goal, Round& round) const {
    const double others = round.cost();
    const bool is_polished = others == 0 && down_ && down_->gap() <= gap_for(goal.final());
    if (!search_.is_over() && (is_polished || trial_cost() <= others / 2 || !search_.is_stuck())) {
      round.search = std::max(trial_cost(), others / 4);
    }
  }

  // A lower level makes rejection much cheaper, so the search comes first while it costs less.
  void plan_rejection(const Goal& goal, double excess, Round& round) const {
    round.start = round.start.with_rejection(excess);
    round.up = plan_up(round.gap, round.start);
    if (round.cost() == 0) plan_near_miss(goal, round);
    if (trial_cost() > round.up.cost / 2) return;
    round.later = std::exchange(round.up, {}).cost;
    round.search = trial_cost();
  }

  // Each end may be near enough to its own estimate, and the two still too far apart.
  void plan_near_miss(const Goal& goal, Round& round) const {
    if (goal.is_met(brief_.known.bounds()) || !down_ || !up_) return;
    round.down = planner().plan(kNearMiss * down_->gap(), down_->gap(), delta(), nullptr);
    round.up = plan_up(kNearMiss * up_->way.gap(), round.start);
  }

  void lay_out(const Goal& goal) {
    network_.emplace(brief_.job.problem, brief_.target, brief_.runtime, /*sums_out=*/true);
    terrain_.emplace(*network_);
    planner_.emplace(lanes::Costs(*network_), network_->size());
    layout_cost_ = 0;
    up_risk_ = brief_.risk.take(risk_share()) / 2;
    down_.emplace(up_risk_, gap_for(goal.final()));
  }

  // Draws with a smaller mean would lose the gamblers' capital, so each new floor has evidence and a risk of its own.
  void choose_ascent(std::size_t stage, const Goal& goal) {
    if (up_ && up_->stage == stage) return;
    const double delta = stage == 0 ? up_risk_ : up_risk_ * kFloorRisk;
    up_risk_ = (up_risk_ - delta) * (1 - 4 * kRoundoff);
    up_.emplace(Ascent{stage, Way(delta, gap_for(goal.final()))});
  }

  // Returns the cost of the search.
  double run(const Round& round) {
    const Runs runs(*terrain_, brief_.runtime);
    const Schedule downward = planner_->schedule(round.down, round.gap);
    const Schedule upward = planner_->schedule(round.up, round.gap);
    const std::vector<Task> kinds = interleave(round);
    const std::uint64_t number = brief_.risk.next_round();
    const auto records = brief_.runtime.share("annealing", kinds.size(), [&](std::size_t task) {
      const lanes::Key key{brief_.job.options.seed, number, task};
      Record record{{}, search_, 0};
      if (kinds[task] == Task::down) record.batch = runs.down(downward, key);
      if (kinds[task] == Task::up) record.batch = runs.up(upward, round.start, key);
      if (kinds[task] == Task::search) {
        record.search_sweeps = record.search.go_on(runs, key, round.search / planner_->settling_sweep_cost());
      }
      return record;
    });

    // After a stop, each way keeps its batches up to the first that is missing: the bounds hold at any such point.
    const auto finished = [&](Task kind) {
      std::vector<Batch> batches;
      for (std::size_t task = 0; task < kinds.size() && (kinds[task] != kind || records[task]); ++task) {
        if (kinds[task] == kind) batches.push_back(records[task]->batch);
      }
      return batches;
    };
    const bool has_searched = round.search > 0 && records.front();
    if (has_searched) search_ = records.front()->search;
    take_up(finished(Task::up), upward, round);
    take_down(finished(Task::down), downward);
    if (!std::ranges::all_of(records, &std::optional<Record>::has_value)) brief_.runtime.throw_stopped();
    return has_searched ? records.front()->search_sweeps * planner_->settling_sweep_cost() : 0;
  }

  void take_up(std::span<const Batch> batches, const Schedule& schedule, const Round& round) {
    if (batches.empty()) return;
    const Summary summary(batches);
    up_->way.add(batches, summary, planner_->variance(schedule, up_->stage));
    if (up_->stage == 0 && round.down.batches == 0 && summary.runs > 0) planner_->learn(schedule, summary, false);
    if (summary.unsettled > std::min(round.gap, 1.0) * summary.runs / 16) search_.allow_more_sweeps();
    publish(summary);
  }

  void take_down(std::span<const Batch> batches, const Schedule& schedule) {
    if (batches.empty()) return;
    const Summary summary(batches);
    down_->add(batches, summary, planner_->variance(schedule, 0));
    planner_->learn(schedule, summary, true);
    if (summary.arrived > 0) brief_.known.prove({0, network_->hazard_if_satisfiable()});
    publish(summary);
  }

  void publish(const Summary& latest) {
    brief_.effort.samples += static_cast<std::uint64_t>(latest.runs);
    const double slack = network_->ln_error();
    const double fringe = network_->fringe_hazard();
    const double above_fringe = up_ ? std::max(up_->way.ln_bound(), 0.0) : 0;
    const Hazard bounds{std::max((fringe + above_fringe) * (1 - 4 * kRoundoff) - slack, 0.0),
                        fringe + slack - down_->ln_bound()};
    brief_.known.infer(bounds.widened(2), Method::annealing);

    const bool is_two_sided = up_ && up_->stage == 0;
    const double upward = is_two_sided ? up_->way.information() : 0;
    const double information = down_->information() + upward;
    if (down_->information() > 0) {
      const double hazard =
          std::lerp(-down_->ln_estimate(), upward > 0 ? up_->way.ln_estimate() : 0, upward / information);
      brief_.known.suggest({std::max(fringe + hazard, 0.0), 1 / std::sqrt(information)}, Method::annealing);
    }
    const bool is_stuck = !is_two_sided && search_.is_stuck();
    brief_.known.caveat = is_stuck && bounds.upper < kInfinity ? explain::unsettled() : "";
  }

  const Brief& brief_;
  mutable std::optional<Planner> planner_;
  mutable double layout_cost_ = 0;
  std::optional<lanes::Network> network_;
  std::optional<Terrain> terrain_;
  StartSearch search_;
  std::optional<Way> down_;
  std::optional<Ascent> up_;
  double up_risk_ = 0;
};

}  // namespace

std::unique_ptr<Contender> make_annealer(const Brief& brief) { return std::make_unique<Annealer>(brief); }

}  // namespace lllcount::annealing
