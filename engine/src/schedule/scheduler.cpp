#include "schedule/scheduler.hpp"

#include "schedule/explain.hpp"
#include "schedule/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::scheduler;

// Beyond any forecast that could be acted on.
constexpr double kEndless = 1e18;

// Who leads a turn, towards what, and with how many steps.
struct Lead {
  Bidder* bidder;
  Goal goal;
  double steps;
};

// The cheapest method that can finish soon. Failing that, the one that promises the narrowest bounds for the budget.
Lead choose_lead(Portfolio& part, const Goal& goal) {
  Lead lead{part.cheapest(goal, kLookahead * part.budget), goal, kLookahead * part.budget};
  if (lead.bidder != nullptr || part.budget < part.context.runtime.tuning().noticeable_budget.at(part.context.size))
    return lead;
  const NegLog& bounds = part.context.known.bounds();
  const ExtendedFloat finest = goal.allowed_width(bounds.lower);
  Goal interim = goal;
  interim.interim_width = std::min<ExtendedFloat>(bounds.width(), kWidest);
  for (int rung = 0; rung < kRungs && (interim.interim_width *= 1 / kRung) > finest; ++rung) {
    if (Bidder* bidder = part.cheapest(interim, part.budget)) lead = {bidder, interim, part.budget};
  }
  return lead;
}

// A share of what the leader is about to spend. A method whose bounds always hold tries its luck undisturbed, and the
// samplers' toll goes to such methods.
double reserve_of(const Bidder& bidder, const Lead& lead, const Portfolio& part, bool in_need) {
  const Bidder* leader = lead.bidder;
  if (part.is_barred(bidder)) return 0;
  if (&bidder == leader || (leader != nullptr && !leader->entry->samples && leader->offered == 0)) return 0;
  if (part.context.is_alone()) return part.budget;
  const double stake = std::max(leader != nullptr ? part.price(*leader, lead.goal) : 0, part.budget);
  const double steps = stake * (in_need ? bidder.entry->reserve_in_need : bidder.entry->reserve);
  const double toll = part.context.runtime.tuning().sampling_toll;
  if (bidder.entry->samples) return stake < toll ? 0 : steps;
  return leader != nullptr && leader->entry->samples ? std::max(steps, toll) : steps;
}

// It is measured by what the others have spent, so that failed attempts do not pay for larger ones.
double finishing_share(Portfolio& part, const Lead& lead, bool in_need) {
  const double first = part.context.runtime.tuning().first_budget.at(part.context.size);
  const double others = std::max(first, part.spent_on_bounds);
  const Goal goal = lead.goal.final();
  const Bidder* const cheapest = part.cheapest(goal, kEndless);
  const bool is_measured = cheapest != nullptr && cheapest->entry->samples && cheapest->offered > 0;
  double steps = (is_measured ? kFinishingBesideSampler : kFinishingMultiple) * others;
  if (cheapest != nullptr)
    steps = std::min(steps, cheapest->entry->finishes ? 0 : kFinishingShare * part.price(*cheapest, goal));
  const bool is_early = others <= kEarly * first + kEarlySteps;
  return std::max(is_early || (is_measured && !in_need) ? steps : 0, part.momentum);
}

class Scheduler {
 public:
  Scheduler(const CountRequest& request, TotalBounds& total, Prepared& prepared)
      : request_(request),
        total_(total),
        prepared_(prepared),
        runtime_(prepared.runtime()),
        delta_(request.options.delta) {}

  void run(std::vector<Component> components) {
    assert(components.size() == total_.open.size());
    auto known = total_.open.begin();
    for (Component& component : components) add_part(std::move(component), *known++, 0);
    while (Portfolio* part = next_part()) {
      runtime_.check_stop();
      if (std::optional<Turn> turn = take_turns(*part)) set_finished_aside(*part, std::move(*turn));
    }
    if (!total_.is_exact()) explain_shortfall();
  }

 private:
  [[nodiscard]] bool is_named() const { return request_.options.method != Method::automatic; }

  [[nodiscard]] bool has_answered() const { return total_.has_answered(request_.options.method); }

  // The parts share the width. Each may use an equal share, or whatever the others leave.
  [[nodiscard]] Goal goal_for(const Portfolio& part) const {
    Goal goal{request_.quantity, request_.options.epsilon, total_.finished};
    ExtendedFloat taken;
    for (const Portfolio& other : parts_) {
      if (&other == &part) continue;
      const NegLog& bounds = other.context.known.bounds();
      goal.others += {bounds.lower, bounds.lower};
      taken += bounds.width();
    }
    const ExtendedFloat whole = goal.allowed_width(part.context.known.bounds().lower);
    goal.share = std::max(1 / static_cast<double>(parts_.size()), taken < whole ? 1 - (taken / whole).value() : 0);
    return goal;
  }

  [[nodiscard]] bool is_promised(const Portfolio& part) const {
    return part.is_promised(goal_for(part), kPatience.at(part.context.size) * (is_named() ? kNamedPatience : 1));
  }

  [[nodiscard]] bool needs_work(const Portfolio& part) const {
    if (has_answered() && goal_for(part).is_met(part.context.known.bounds())) return false;
    if (runtime_.has_time_limit() || is_promised(part)) return part.budget < kEndless;
    return part.budget < runtime_.tuning().last_budget.at(part.context.size);
  }

  Portfolio* next_part() {
    Portfolio* next = nullptr;
    for (Portfolio& part : parts_) {
      if (needs_work(part) && (next == nullptr || part.budget < next->budget)) next = &part;
    }
    return next;
  }

  // The methods that do not lead use their reserves, and then the leader works. Returns early with a turn that has
  // finished some components.
  std::optional<Turn> take_turns(Portfolio& part) {
    const Lead lead = choose_lead(part, goal_for(part));
    const bool in_need = !is_promised(part);
    for (Bidder& bidder : part.bidders) {
      double steps = reserve_of(bidder, lead, part, in_need);
      if (bidder.entry->finishes && &bidder != lead.bidder && !is_named() && !part.is_barred(bidder))
        steps = std::max(steps, finishing_share(part, lead, in_need));
      if (steps <= 2 * bidder.offered) continue;
      if (Turn turn = offer(part, bidder, lead.goal, steps); turn.rest) return turn;
      if (!needs_work(part)) return std::nullopt;
    }
    if (lead.bidder != nullptr) {
      log_decision(
          runtime_, "{} leads on {} constraints, towards {}, and expects {}", lead.bidder->entry->name,
          part.context.size,
          lead.goal.is_final() ? "the goal" : fmt::format("a width of {:.3g}", lead.goal.interim_width.value()),
          as_work(lead.bidder->method->cost(lead.goal)));
      const ExtendedFloat before = part.context.known.bounds().width();
      Turn turn = offer(part, *lead.bidder, lead.goal, lead.steps);
      if (turn.rest) return turn;
      const bool has_narrowed = part.context.known.bounds().width() * std::sqrt(kRung) < before;
      lead.bidder->wasted = has_narrowed ? 0 : lead.bidder->wasted + turn.steps;
    }
    part.budget = std::max(part.budget * kLeastGrowth, part.spent);
    return std::nullopt;
  }

  Turn offer(Portfolio& part, Bidder& bidder, const Goal& goal, double steps) {
    bidder.offered = std::max(bidder.offered, steps);
    try {
      Turn turn = bidder.method->work(goal, steps);
      part.spent += turn.steps;
      if (!bidder.entry->finishes) part.spent_on_bounds += turn.steps;
      if (turn.steps > 0 && !turn.rest) log_turn(runtime_, bidder.entry->name, turn.steps, total_);
      return turn;
    } catch (const std::bad_alloc&) {
      // Ranks would go different ways.
      if (is_named() || runtime_.is_shared()) throw;
      bidder.method.reset();
      has_lacked_memory_ = true;
      log_decision(runtime_, "{} was refused memory, and leaves the work to the others", bidder.entry->name);
      return {};
    }
  }

  void add_part(Component component, Bounds& known, double least_budget) {
    Portfolio& part = parts_.emplace_back(std::move(component), request_, known, delta_, total_.effort);
    part.budget = std::max(part.budget, least_budget);
    delta_.share_between(parts_.size());
  }

  // The methods start afresh on what is left.
  void set_finished_aside(const Portfolio& part, Turn turn) {
    Bounds& known = part.context.known;
    const double budget = part.budget;
    const bool is_mostly_done = 2 * turn.rest.value().size() <= part.component.size();
    const bool is_left = total_.take_finished(turn, known);
    if (total_.is_exact()) parts_.clear();
    parts_.remove_if([&](const Portfolio& each) { return &each == &part; });
    if (is_left) known.prove(opening_bounds(prepared_.problem(), turn.rest->target(), runtime_));
    log_turn(runtime_, "exact counting", turn.steps, total_);
    if (!is_left || request_.options.method == Method::exact) return;
    add_part(std::move(*turn.rest), known, budget);
    parts_.back().momentum = is_mostly_done ? 2 * turn.steps : 0;
  }

  void explain_shortfall() {
    total_.refused = !has_answered();
    if (has_lacked_memory_) {
      total_.reason = "memory ran out";
    } else if (!is_named()) {
      total_.reason = explain::out_of_patience(total_, prepared_.figures(), request_.quantity);
    } else {
      total_.reason = parts_.empty() ? explain::exact_gave_up()
                                     : parts_.front().bidders.back().method->obstacle(prepared_.figures());
    }
  }

  const CountRequest& request_;
  TotalBounds& total_;
  Prepared& prepared_;
  Runtime& runtime_;
  DeltaBudget delta_;
  std::list<Portfolio> parts_;
  bool has_lacked_memory_ = false;
};

}  // namespace

void log_turn(const Runtime& runtime, std::string_view method, double steps, const TotalBounds& total) {
  if (!runtime.is_logged()) return;
  log_decision(runtime, "{} took {}; ln P is in {}", method, as_work(steps), as_ln_range(total.bounds()));
}

void schedule(std::vector<Component> components, const CountRequest& request, TotalBounds& total) {
  if (components.empty()) return;
  Prepared& prepared = components.front().prepared();
  Scheduler(request, total, prepared).run(std::move(components));
}

}  // namespace lllcount
