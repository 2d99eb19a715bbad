#include "queries/count/scheduler.hpp"

#include "methods/exact/method.hpp"
#include "queries/count/part.hpp"
#include "schedule/explain.hpp"
#include "schedule/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::scheduler;

// Beyond any forecast that could be acted on.
constexpr double kEndless = 1e18;

// Who leads a turn, towards what, and with how many steps.
struct Lead {
  Seat* seat;
  Goal goal;
  double steps;
};

// The cheapest method that can finish soon. Failing that, the one that promises the narrowest bounds for the budget.
Lead choose_lead(Part& part, const Goal& goal) {
  Lead lead{part.cheapest(goal, kLookahead * part.budget), goal, kLookahead * part.budget};
  if (lead.seat != nullptr || part.budget < kNoticeable.at(part.context.size)) return lead;
  const NegLog& bounds = part.context.known.bounds();
  const ExtendedFloat finest = goal.allowed_width(bounds.lower);
  Goal interim = goal;
  interim.interim_width = std::min<ExtendedFloat>(bounds.width(), kWidest);
  for (int rung = 0; rung < kRungs && (interim.interim_width *= 1 / kRung) > finest; ++rung) {
    if (Seat* seat = part.cheapest(interim, part.budget)) lead = {seat, interim, part.budget};
  }
  return lead;
}

// A share of what the leader is about to spend. A method whose bounds always hold tries its luck undisturbed, and the
// samplers' toll goes to such methods.
double reserve_of(const Seat& seat, const Lead& lead, const Part& part, bool in_need) {
  const Seat* leader = lead.seat;
  if (part.is_barred(seat)) return 0;
  if (&seat == leader || (leader != nullptr && !leader->entry->samples && leader->offered == 0)) return 0;
  if (part.context.is_alone()) return part.budget;
  const double stake = std::max(leader != nullptr ? leader->price(lead.goal) : 0, part.budget);
  const double steps = stake * (in_need ? seat.entry->reserve_in_need : seat.entry->reserve);
  if (seat.entry->samples) return stake < kSamplingToll ? 0 : steps;
  return leader != nullptr && leader->entry->samples ? std::max(steps, kSamplingToll) : steps;
}

class Scheduler {
 public:
  Scheduler(const Job& job, Tally& tally, Runtime& runtime)
      : job_(job), tally_(tally), runtime_(runtime), risk_(job.options.delta) {}

  void run(const Target& target) {
    open(target);
    while (Part* part = next_part()) {
      runtime_.check_stop();
      if (const std::optional<Turn> turn = take_turns(*part)) settle(*part, *turn);
    }
    if (!tally_.is_exact()) explain_shortfall();
  }

 private:
  [[nodiscard]] bool is_named() const { return job_.options.method != Method::automatic; }

  [[nodiscard]] bool has_answered() const { return tally_.has_answered(job_.options.method); }

  // The parts share the width. Each may use an equal share, or whatever the others leave.
  [[nodiscard]] Goal goal_for(const Part& part) const {
    Goal goal{job_.quantity, job_.options.epsilon, tally_.settled};
    ExtendedFloat taken;
    for (const Part& other : parts_) {
      if (&other == &part) continue;
      const NegLog& bounds = other.context.known.bounds();
      goal.others += {bounds.lower, bounds.lower};
      taken += bounds.width();
    }
    const ExtendedFloat whole = goal.allowed_width(part.context.known.bounds().lower);
    goal.share = std::max(1 / static_cast<double>(parts_.size()), taken < whole ? 1 - (taken / whole).value() : 0);
    return goal;
  }

  [[nodiscard]] bool is_promised(const Part& part) const {
    return part.is_promised(goal_for(part), kPatience.at(part.context.size) * (is_named() ? kNamedPatience : 1));
  }

  [[nodiscard]] bool needs_work(const Part& part) const {
    if (has_answered() && goal_for(part).is_met(part.context.known.bounds())) return false;
    if (runtime_.has_time_limit() || is_promised(part)) return part.budget < kEndless;
    return part.budget < kGiveUp.at(part.context.size);
  }

  Part* next_part() {
    Part* next = nullptr;
    for (Part& part : parts_) {
      if (needs_work(part) && (next == nullptr || part.budget < next->budget)) next = &part;
    }
    return next;
  }

  // The methods that do not lead use their reserves, and then the leader works. Returns early with a turn that has
  // finished some components.
  std::optional<Turn> take_turns(Part& part) {
    const Lead lead = choose_lead(part, goal_for(part));
    const bool in_need = !is_promised(part);
    for (Seat& seat : part.seats) {
      const double steps = reserve_of(seat, lead, part, in_need);
      if (steps <= 2 * seat.offered) continue;
      if (Turn turn = offer(part, seat, lead.goal, steps); !turn.finished.is_empty()) return turn;
      if (!needs_work(part)) return std::nullopt;
    }
    if (lead.seat != nullptr) {
      const ExtendedFloat before = part.context.known.bounds().width();
      Turn turn = offer(part, *lead.seat, lead.goal, lead.steps);
      if (!turn.finished.is_empty()) return turn;
      const bool has_narrowed = part.context.known.bounds().width() * std::sqrt(kRung) < before;
      lead.seat->wasted = has_narrowed ? 0 : lead.seat->wasted + turn.steps;
    }
    part.budget = std::max(part.budget * kLeastGrowth, part.spent);
    return std::nullopt;
  }

  static Turn offer(Part& part, Seat& seat, const Goal& goal, double steps) {
    seat.offered = std::max(seat.offered, steps);
    Turn turn = seat.contender->work(goal, steps);
    part.spent += turn.steps;
    return turn;
  }

  // Small components are counted at a glance, and the others are split into parts.
  void open(const Target& whole) {
    const Problem& problem = job_.problem;
    if (is_named()) return add_part(whole, tally_.open.front(), 0);
    const Turn glance = glance_exactly(job_, whole);
    if (glance.neg_log.lower.is_infinite()) return tally_.settle_exactly(glance.neg_log);
    const std::vector<Target> targets = split_by_method(problem, whole.without(glance.finished), runtime_);
    if (targets.size() != 1 || !glance.finished.is_empty()) {
      std::list<Bounds> open;
      for (const Target& target : targets) open.emplace_back(opening_bounds(problem, target, runtime_));
      tally_.open.swap(open);
      tally_.settled += glance.neg_log;
    }
    auto known = tally_.open.begin();
    for (const Target& target : targets) add_part(target, *known++, 0);
  }

  void add_part(const Target& target, Bounds& known, double least_budget) {
    Part& part = parts_.emplace_back(job_, target, known, risk_, tally_.effort, runtime_);
    part.budget = std::max(part.budget, least_budget);
    risk_.share_between(parts_.size());
  }

  // Moves finished components out of their part. The methods start afresh on what is left.
  void settle(const Part& part, const Turn& turn) {
    const Target rest = part.target.without(turn.finished);
    Bounds& known = part.context.known;
    const double budget = part.budget;
    parts_.remove_if([&](const Part& each) { return &each == &part; });
    if (turn.neg_log.lower.is_infinite()) {
      parts_.clear();
      return tally_.settle_exactly(turn.neg_log);
    }
    known = known.without(turn.neg_log);
    tally_.settled += turn.neg_log;
    if (rest.is_empty()) return (void)tally_.open.remove_if([&](const Bounds& each) { return &each == &known; });
    known.prove(opening_bounds(job_.problem, rest, runtime_));
    if (job_.options.method != Method::exact) add_part(rest, known, budget);
  }

  void explain_shortfall() {
    tally_.refused = !has_answered();
    if (!is_named()) {
      tally_.reason = explain::out_of_patience(tally_, job_.quantity);
    } else {
      tally_.reason =
          parts_.empty() ? explain::exact_gave_up() : parts_.front().seats.back().contender->obstacle(tally_.figures);
    }
  }

  const Job& job_;
  Tally& tally_;
  Runtime& runtime_;
  DeltaBudget risk_;
  std::list<Part> parts_;
};

}  // namespace

void schedule(const Job& job, const Target& target, Tally& tally, Runtime& runtime) {
  Scheduler(job, tally, runtime).run(target);
}

}  // namespace lllcount
