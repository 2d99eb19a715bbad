#include "queries/marginals/methods.hpp"

#include "queries/marginals/expansions.hpp"
#include "queries/marginals/tuning.hpp"
#include "runtime/log.hpp"

namespace lllcount::queries {
namespace {

using namespace tuning::marginals;

class Rounds {
 public:
  explicit Rounds(Inquiry& inquiry)
      : inquiry_(inquiry),
        options_(inquiry.options),
        known_(inquiry.known),
        report_(inquiry.report),
        runtime_(inquiry.runtime) {}

  void run() {
    if (needs_work()) follow_method();
    if (inquiry_.existence() == Existence::refuted) return;
    // Only `auto` guesses where it cannot prove.
    if (needs_work() && options_.method == Method::automatic && !has_sampled_) {
      inquiry_.note(open_.ids(), draw_anyhow(open_, obstacle_.empty(), inquiry_));
    }
    if (inquiry_.existence() != Existence::unknown || needs_work()) return;
    const Component unproved = inquiry_.unproved();
    log_decision(runtime_, "looking for one solution of {} constraints", unproved.constraint_count());
    inquiry_.note(unproved.ids(), draw_anyhow(unproved, true, inquiry_));
  }

 private:
  bool needs_work() {
    if (Component open = inquiry_.open(); open.ids().size() < open_.ids().size()) open_ = std::move(open);
    return !open_.is_empty() && inquiry_.existence() != Existence::refuted;
  }

  void follow_method() {
    switch (options_.method) {
      case Method::automatic:
        return race();
      case Method::exact:
        for (double budget = first_budget(); needs_work() && is_patient(budget); budget *= kGrowth)
          count_exactly(budget);
        return fall_short("the exact counter gave up; try --method auto");
      case Method::deterministic:
        for (double budget = first_budget(); needs_work() && is_patient(budget) && expand(budget);) budget *= kGrowth;
        return fall_short("the expansions do not narrow the bounds enough; try --method auto");
      case Method::randomized:
      case Method::annealing:
      case Method::plain:
        if (options_.method == Method::randomized || known_.size() > 1) draw();
        break;
      case Method::paper_randomized:
      case Method::paper_deterministic:
        break;
    }
    if (needs_work() && !has_sampled_) divide();
  }

  // Bounds that always hold get their turn first, for a share of what the draws would cost.
  void race() {
    bool may_draw = true;
    const double least_exact = !open_.counts_failures() ? 0
                               : open_.has_circuit()    ? kExactForCircuits
                                                        : kExactForFailures;
    for (double budget = first_budget(); is_patient(budget); budget *= kGrowth) {
      count_exactly(std::max(budget * kExactShare, least_exact));
      if (!needs_work()) return;
      const bool may_narrow = expand(budget);
      if (!needs_work()) return;
      if (!may_draw || !is_time_to_draw(budget, may_narrow)) continue;
      may_draw = false;
      draw();
      if (needs_work() && !has_sampled_ && known_.size() == 1) divide();
      if (!needs_work() || has_sampled_) return;
    }
    fall_short("the instance is too wide to count exactly, its expansions narrow too slowly, and " +
               (may_draw ? "enough draws would take too long; a larger epsilon or a time limit lets them start"
                         : "no exact draws can be made: " + obstacle_));
  }

  [[nodiscard]] bool is_time_to_draw(double budget, bool may_narrow) const {
    const double cost = cost_of_drawing(open_, options_.epsilon);
    if (budget * kGrowth >= kShareBeforeDraws * cost) return true;
    const bool is_last_chance = !may_narrow || budget >= kLastRound * first_budget();
    return is_last_chance && (cost <= kLongestDraws || runtime_.has_time_limit());
  }

  [[nodiscard]] double first_budget() const {
    return runtime_.tuning().first_round + kFirstBudgetPerLiteral * first_size_;
  }

  [[nodiscard]] bool is_patient(double budget) const {
    if (runtime_.has_time_limit()) return budget < 1e18;
    return budget <= first_budget() * kLastRound * (options_.method == Method::automatic ? 1 : kNamedPatience);
  }

  void fall_short(const std::string& reason) {
    if (report_.reason.empty()) report_.reason = reason;
  }

  void count_exactly(double budget) {
    if (budget <= std::exchange(exact_budget_, budget)) return;
    const double steps = find_exactly(open_, budget, inquiry_);
    if (steps > 0) log_round("exact counting", "took " + as_work(steps));
  }

  // False if there is nothing that expansions can do.
  bool expand(double budget) {
    if (open_.counts_failures() && (open_.has_oracle() || open_.has_circuit())) return false;
    if (!expansions_) expansions_.emplace(open_, inquiry_);
    const bool may_narrow = expansions_->work(budget);
    if (may_narrow) log_round("correlation decay", "was given " + as_work(budget));
    return may_narrow;
  }

  void draw() {
    if (options_.method == Method::automatic) report_.method = Method::randomized;
    const Existence existence = draw_exactly(open_, inquiry_, obstacle_);
    inquiry_.note(open_.ids(), existence);
    has_sampled_ = existence == Existence::proved;
    log_round("exact sampling", fmt::format("made {} draws", report_.effort.samples));
  }

  void divide() {
    inquiry_.note(open_.ids(), divide_counts(open_, inquiry_));
    has_sampled_ = true;
    log_round("a count for each value", "was made");
  }

  void log_round(std::string_view method, std::string_view cost) const {
    if (!runtime_.is_logged()) return;
    const auto open = std::ranges::count_if(id_range(0, known_.size()), [&](Row row) { return known_.is_open(row); });
    log_decision(runtime_, "{} {}; {} of {} variables are not yet within epsilon", method, cost, open, known_.size());
  }

  Inquiry& inquiry_;
  const Options& options_;
  MarginalBounds& known_;
  Report& report_;
  Runtime& runtime_;
  Component open_ = inquiry_.open();
  double first_size_ = open_.size();
  double exact_budget_ = 0;  // The last that was tried.
  std::optional<Expansions> expansions_;
  bool has_sampled_ = false;  // Delta is used up, and no proof may follow.
  std::string obstacle_;      // Why there are no exact draws.
};

}  // namespace

void narrow_in_rounds(Inquiry& inquiry) { Rounds(inquiry).run(); }

}  // namespace lllcount::queries
