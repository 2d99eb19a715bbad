#include "pipeline/solver.hpp"

#include "deterministic/certifier.hpp"
#include "paper/paper.hpp"
#include "pipeline/explain.hpp"
#include "pipeline/published.hpp"

namespace lllcount {
namespace {

// Exact counting has steps of about ten nanoseconds; the other methods' take about five.
constexpr ExactBudget kExactGlance{1e5, 50, 1000};
constexpr ExactBudget kExactLastResort{2e8, 20};
constexpr double kExactNamed = 6e10;
constexpr double kWorthSplitting = 1e8;
constexpr double kPatience = 2e10;  // Without a time limit, `auto` begins no longer deterministic sweep.
constexpr double kPatiencePerRoot = 3e4;
constexpr double kNamedPatience = 10;  // Times that.

// What exact counting may spend when another method is expected to take `steps`. It is not begun on more than it could
// read in that time, and on a huge instance, where it also needs much memory, only as a late resort.
// Where a few variables are in most constraints, expanding and sampling are quadratic and branching on those is not.
ExactBudget exact_budget_beside(double steps, bool dense) {
  const double pool = steps / 6;
  if (pool > kExactLastResort.pool)
    return {.pool = kExactLastResort.pool, .per_literal = 100, .most_in_all = pool / 300};
  if (dense) return {.pool = pool, .per_literal = 80};
  return {.pool = pool, .most_in_all = std::min(pool / 25, 1e6)};
}

bool is_dense(const Problem& problem) {
  constexpr double kLongLists = 100;
  double visits = 0;
  double literals = 0;
  for (std::size_t id = 0; id < problem.size(); id += problem.size() / 64 + 1) {
    visits += problem.locals[id].visits;
    literals += problem.locals[id].width;
  }
  return visits > kLongLists * literals;
}

bool is_heavy(const ComponentFacts& facts) { return facts.load > 0.1; }
bool has_witness(const ComponentFacts& facts) { return facts.has_witness; }
bool has_oracle(const ComponentFacts& facts) { return facts.has_oracle; }

class Solver {
 public:
  Solver(const SolverJob& job, Tally& tally, Runtime& runtime)
      : job_(job), problem_(job.problem), tally_(tally), runtime_(runtime) {}

  void run(const Target& target) {
    take_up(target);
    tally_.rests_on_stated_bounds = !target.where(problem_, has_oracle).is_empty();
    switch (job_.options.method) {
      case Method::automatic:
        return run_automatic(target);
      case Method::randomized:
        return run_randomized(target);
      case Method::deterministic:
        return run_deterministic(target);
      case Method::exact:
        return run_exact(target);
      case Method::paper_randomized:
        return run_published_randomized(problem_, target, goal(), job_.options, tally_, runtime_);
      case Method::paper_deterministic:
        if (tally_.rests_on_stated_bounds) return refuse(explain::stated_bounds());
        return run_published_deterministic(problem_, target, goal(), job_.options, tally_, runtime_);
    }
    throw InvalidArgument("unknown method");
  }

 private:
  [[nodiscard]] Goal goal() const {
    const bool shares = !tally_.waiting.upper.is_zero();
    const Hazard others = tally_.settled + Hazard{tally_.waiting.lower, tally_.waiting.lower};
    return {job_.quantity, job_.options.epsilon, others, shares ? 0.5 : 1};
  }

  [[nodiscard]] double patience(const Target& target) const {
    return runtime_.has_time_limit() ? kInfinity : kPatience + kPatiencePerRoot * static_cast<double>(target.size());
  }

  void refuse(std::string reason) {
    tally_.refused = true;
    tally_.reason = std::move(reason);
  }

  Hazard opening_bounds(const Target& target) {
    const Target witnessed = target.where(problem_, has_witness);
    const Target rest = target.without(problem_, witnessed);
    const Hazard bounds = closed_form_bounds(problem_, witnessed, runtime_);
    if (rest.is_empty()) return bounds;
    const bool is_chain = target.first == 0 && target.last == problem_.size() && target.least_limit == 0;
    return bounds + (is_chain ? crude_bounds(problem_, rest, runtime_) : Hazard::unknown());
  }

  void take_up(const Target& target) { tally_.working.bounds = opening_bounds(target); }

  // Counts what it can of `part`, which lies in `open`, and takes that out of `open`. Returns whether there was any.
  bool settle(Target& open, const Target& part, const ExactBudget& budget) {
    if (part.is_empty()) return false;
    const ExactOutcome outcome = job_.count_exactly(part, budget);
    if (outcome.counted.is_empty()) return false;
    open = outcome.hazard.lower.is_infinite() ? Target{} : open.without(problem_, outcome.counted);
    take_up(open);
    tally_.settled += outcome.hazard;
    const bool is_all = open.is_empty() && tally_.waiting.upper.is_zero() && all_settled_exactly_;
    if (is_all || outcome.hazard.lower.is_infinite()) tally_.settle_exactly(tally_.settled);
    return true;
  }

  void run_exact(Target open) {
    if (tally_.rests_on_stated_bounds) return refuse(explain::stated_bounds());
    settle(open, open, {runtime_.has_time_limit() ? 1e18 : kExactNamed, 1e4});
    if (!open.is_empty()) refuse(explain::exact_gave_up());
  }

  void run_deterministic(const Target& target) {
    if (tally_.rests_on_stated_bounds) return refuse(explain::stated_bounds());
    if (!all_witnessed(target)) return refuse(explain::no_witness(tally_.figures));
    if (goal().is_met(tally_.working.bounds)) return;
    Certifier certifier = make_certifier(target, kNamedPatience * patience(target));
    if (certifier.run(goal(), kInfinity) != Certifier::Outcome::met)
      tally_.reason = explain::slow_expansion(tally_.figures);
  }

  void run_randomized(const Target& target) {
    const std::optional<Plan> plan = all_witnessed(target) ? plan_sampling(target, kInfinity) : std::nullopt;
    if (!plan) return refuse(explain::high_load(tally_.figures));
    run_plan(*plan);
  }

  void run_automatic(Target open) {
    settle(open, open, kExactGlance);
    if (!all_witnessed(open)) {
      if (goal().is_met(tally_.working.bounds)) return;
      settle(open, open.without(problem_, open.where(problem_, has_witness)), kExactLastResort);
    }
    if (!all_witnessed(open)) {
      // What is left without a witness keeps its crude bounds, and the rest is worth doing only if those leave room.
      tally_.reason = explain::no_witness(tally_.figures) + ", and " + explain::exact_gave_up() + "; " +
                      explain::try_general_counter();
      const Target witnessed = open.where(problem_, has_witness);
      const Hazard crude = opening_bounds(open.without(problem_, witnessed));
      take_up(open = witnessed);
      tally_.settled += crude;
      all_settled_exactly_ = false;
      if (goal().allowed_width(tally_.working.bounds.upper).is_zero()) return;
    }
    race(open, true);
  }

  // Raises the deterministic method's budget until it meets the goal, or another method is the cheaper way there.
  void race(Target open, bool may_sample) {
    if (open.is_empty()) return;
    if (!open.where(problem_, has_oracle).is_empty()) return sample_oracles(open);
    if (goal().is_met(tally_.working.bounds)) return;
    Certifier certifier = make_certifier(open, patience(open));
    double exact_tried = 0;
    for (double budget = 2e5 + 200 * static_cast<double>(open.size());; budget = certifier.expected_steps()) {
      const Certifier::Outcome outcome = certifier.run(goal(), budget);
      if (outcome == Certifier::Outcome::met) return;
      const double certifying = outcome == Certifier::Outcome::hopeless ? kInfinity : certifier.expected_steps();
      const std::optional<Plan> plan = may_sample ? plan_sampling(open, certifying / 16) : std::nullopt;
      const double sampling = plan ? sampling_cost(sampling_job(*plan), tally_.working.bounds, runtime_) : kInfinity;

      // Nothing foretells the cost of exact counting, so it gets a share of the cheaper of the other two.
      if (const double cheaper = std::min(certifying, sampling); cheaper > 3 * exact_tried) {
        exact_tried = cheaper;
        const ExactBudget exact = exact_budget_beside(cheaper, is_dense(problem_));
        const Target heavy = open.where(problem_, is_heavy);
        if (settle(open, open, exact) || (!open.without(problem_, heavy).is_empty() && settle(open, heavy, exact))) {
          return race(open, may_sample);
        }
      }
      if (plan && sampling <= certifying) return run_plan(*plan);
      if (may_sample && !plan && certifying > kWorthSplitting && sample_light_part(open)) return;
      if (outcome == Certifier::Outcome::hopeless) break;
    }
    tally_.reason = explain::slow_expansion(tally_.figures) + ", or " + explain::try_general_counter();
  }

  // Gives the components that can be sampled a race of their own. False if that is none or all of them.
  bool sample_light_part(const Target& open) {
    const Target light =
        open.where(problem_, [&](const ComponentFacts& facts) { return Plan::suits(problem_, facts); });
    const Target heavy = open.without(problem_, light);
    if (light.is_empty() || heavy.is_empty()) return false;
    if (do_first(heavy, light)) race(light, true);
    return true;
  }

  void sample_oracles(const Target& open) {
    const Target oracles = open.where(problem_, has_oracle);
    if (do_first(open.without(problem_, oracles), oracles)) run_randomized(oracles);
  }

  // Finishes `first` without sampling, on half of the error budget, and takes up `second`. So only one part is ever
  // sampled, and it has all of delta. Returns whether `second` is still worth doing.
  bool do_first(const Target& first, const Target& second) {
    if (first.is_empty()) return true;
    const Hazard later = opening_bounds(second);
    take_up(first);
    tally_.waiting = later;
    race(first, false);
    if (tally_.guarantee == Guarantee::exact) return false;  // There is no solution.
    tally_.settled += std::exchange(tally_.working.bounds, std::exchange(tally_.waiting, {}));
    all_settled_exactly_ = false;
    return !goal().allowed_width(tally_.working.bounds.upper).is_zero();
  }

  [[nodiscard]] bool all_witnessed(const Target& target) const {
    return target.without(problem_, target.where(problem_, has_witness)).is_empty();
  }

  Certifier make_certifier(const Target& target, double patience) {
    return {problem_, target, job_.memory(), patience, tally_.working.bounds, tally_.effort, runtime_};
  }

  [[nodiscard]] SamplingJob sampling_job(const Plan& plan) const {
    const auto draw = [this](ConstraintId root, ConstraintId limit, Stream& stream) {
      return paper::random_marginal({problem_.system(), problem_.occurrences(), runtime_}, root, limit, stream);
    };
    return {plan, goal(), job_.options.delta, job_.options.seed, draw};
  }

  // The exact load gives a better plan than its bound, and is worth finding if that costs less than it may save.
  std::optional<Plan> plan_sampling(const Target& target, double budget) {
    std::optional<Plan> plan = Plan::make(problem_, target, runtime_);
    if (!problem_.load_is_bound) return plan;
    const double most = 2e9 + 4000 * static_cast<double>(problem_.size());
    const double cost = plan ? sampling_cost(sampling_job(*plan), tally_.working.bounds, runtime_) : most;
    job_.tighten_load(std::min({cost / 2, budget, most}));
    return problem_.load_is_bound ? plan : Plan::make(problem_, target, runtime_);
  }

  void run_plan(const Plan& plan) {
    tally_.was_sampled = true;
    sample(sampling_job(plan), tally_.working, tally_.effort, runtime_);
    tally_.finished = true;
    if (tally_.reason.empty()) tally_.reason = explain::sampling_out_of_reach();
  }

  const SolverJob& job_;
  const Problem& problem_;
  Tally& tally_;
  Runtime& runtime_;
  bool all_settled_exactly_ = true;
};

}  // namespace

void solve(const SolverJob& job, const Target& target, Tally& tally, Runtime& runtime) {
  Solver(job, tally, runtime).run(target);
}

AnalysisRules rules_for(Method method) {
  AnalysisRules rules;
  if (method == Method::paper_randomized || method == Method::paper_deterministic) {
    // The constraints stay as given, and the parameters need the exact degree.
    rules.rearrange = false;
    rules.survey_budget = 1e9;
  }
  if (method == Method::exact) rules.rearrange = false;
  return rules;
}

}  // namespace lllcount
