#include "queries/marginals/rounds.hpp"

#include "queries/marginals/drawing.hpp"
#include "queries/marginals/exactly.hpp"
#include "queries/marginals/local.hpp"
#include "queries/marginals/ratios.hpp"
#include "queries/marginals/tuning.hpp"

namespace lllcount::marginal_query {
namespace {

using namespace tuning;

class Rounds {
 public:
  Rounds(Groups& groups, const Options& options, Ledger& ledger, Report& report, Runtime& runtime)
      : groups_(groups), options_(options), ledger_(ledger), report_(report), runtime_(runtime) {}

  void run() {
    if (needs_work()) follow_method();
    if (groups_.existence() == Existence::refuted) return;
    // Only `auto` guesses where it cannot prove.
    if (needs_work() && options_.method == Method::automatic && !has_sampled_) {
      groups_.note(open_, draw_anyhow(groups_.part(open_), options_, obstacle_.empty(), ledger_, runtime_));
    }
    if (groups_.existence() != Existence::unknown || needs_work()) return;
    const std::vector<GroupId> unproved = groups_.unproved();
    groups_.note(unproved, draw_anyhow(groups_.part(unproved), options_, true, ledger_, runtime_));
  }

 private:
  bool needs_work() {
    open_ = groups_.open(ledger_);
    return !open_.empty() && groups_.existence() != Existence::refuted;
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
        if (options_.method == Method::randomized || ledger_.size() > 1) draw();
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
    const double least_exact = groups_.whole().counts_failures ? kExactForFailures : 0;
    for (double budget = first_budget(); is_patient(budget); budget *= kGrowth) {
      count_exactly(std::max(budget * kExactShare, least_exact));
      if (!needs_work()) return;
      const bool may_narrow = expand(budget);
      if (!needs_work()) return;
      if (!may_draw || !is_time_to_draw(budget, may_narrow)) continue;
      may_draw = false;
      draw();
      if (needs_work() && !has_sampled_ && ledger_.size() == 1) divide();
      if (!needs_work() || has_sampled_) return;
    }
    fall_short("the instance is too wide to count exactly, its expansions narrow too slowly, and " +
               (may_draw ? "enough draws would take too long; a larger epsilon or a time limit lets them start"
                         : "no exact draws can be made: " + obstacle_));
  }

  [[nodiscard]] bool is_time_to_draw(double budget, bool may_narrow) const {
    const double cost = cost_of_drawing(groups_.literals(open_), options_.epsilon);
    if (budget * kGrowth >= kShareBeforeDraws * cost) return true;
    const bool is_last_probability = !may_narrow || budget >= kLastRound * first_budget();
    return is_last_probability && (cost <= kLongestDraws || runtime_.has_time_limit());
  }

  [[nodiscard]] double first_budget() const { return kFirstBudget + kFirstBudgetPerLiteral * all_literals_; }

  [[nodiscard]] bool is_patient(double budget) const {
    if (runtime_.has_time_limit()) return budget < 1e18;
    return budget <= first_budget() * kLastRound * (options_.method == Method::automatic ? 1 : kNamedPatience);
  }

  void fall_short(const std::string& reason) {
    if (report_.reason.empty()) report_.reason = reason;
  }

  void count_exactly(double budget) {
    if (budget > std::exchange(exact_budget_, budget)) settle_exactly(groups_, open_, budget, ledger_, runtime_);
  }

  // False if there is nothing that expansions can do.
  bool expand(double budget) {
    const Part& whole = groups_.whole();
    if (whole.counts_failures && oracles_of(*whole.system, groups_.members(0)) != Oracles::none) return false;
    if (!local_) {
      const std::vector<ConstraintId> ids = groups_.constraints(open_);
      local_.emplace(whole.with_only(ids), options_.cache_bytes, ledger_, report_.effort, runtime_);
      for (const ConstraintId place : id_range(0, whole.counts_failures ? 0 : ids.size())) {
        const GroupId group = groups_.group_of(ids[place]);
        if (local_->has_witness(place)) groups_.note({&group, 1}, Existence::proved);
      }
    }
    return local_->work(budget);
  }

  void draw() {
    if (options_.method == Method::automatic) report_.method = Method::randomized;
    const Existence existence =
        draw_exactly(groups_.part(open_), options_, ledger_, report_.effort, obstacle_, runtime_);
    groups_.note(open_, existence);
    has_sampled_ = existence == Existence::proved;
  }

  void divide() {
    groups_.note(open_, divide_counts(groups_.part(open_), options_, ledger_, report_, runtime_));
    has_sampled_ = true;
  }

  Groups& groups_;
  const Options& options_;
  Ledger& ledger_;
  Report& report_;
  Runtime& runtime_;
  std::vector<GroupId> open_ = groups_.open(ledger_);
  double all_literals_ = groups_.literals(open_);
  double exact_budget_ = 0;  // The last that was tried.
  std::optional<LocalRoute> local_;
  bool has_sampled_ = false;  // Delta is used up, and no proof may follow.
  std::string obstacle_;      // Why there are no exact draws.
};

}  // namespace

void narrow_in_rounds(Groups& groups, const Options& options, Ledger& ledger, Report& report, Runtime& runtime) {
  Rounds(groups, options, ledger, report, runtime).run();
}

}  // namespace lllcount::marginal_query
