#include "queries/marginals/expansions.hpp"

#include <array>
#include <atomic>

#include "methods/correlation_decay/policies.hpp"
#include "model/kinds/probabilities.hpp"
#include "model/limits.hpp"
#include "queries/marginals/tuning.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::queries {
namespace {

// Of y = 1. It is so small that probes spoil no witness, and they are never among the constraints that hold.
constexpr double kProbeProbability = 0x1p-40;
constexpr Interval kAnyFactor{0, kInfinity};

// Of two classes, the second gets what the first leaves.
std::size_t probes_for(const Likeness::Classes& classes) {
  return classes.leaders.size() <= 2 ? classes.leaders.size() - 1 : classes.leaders.size();
}

// Given a failure, a value's probability is its plain one times 1 + (1 - factor) * odds.
Interval factor_given_failure(Interval factor, Interval odds) {
  if (factor.upper == kInfinity) return {0, (1 + odds.upper) * (1 + 4 * kRoundoff)};
  const double least = (1 - factor.upper) * (factor.upper > 1 ? odds.upper : odds.lower);
  const double most = (1 - factor.lower) * (factor.lower > 1 ? odds.lower : odds.upper);
  const auto slack = [](double shift) { return 8 * kRoundoff * (1 + std::abs(shift)); };
  return {std::max(1 + least - slack(least), 0.0), 1 + most + slack(most)};
}

std::uint64_t to_limit(double steps) { return static_cast<std::uint64_t>(std::clamp(steps, 0.0, 1e18)); }

}  // namespace

// One task's expanders and scratch.
class Expansions::Worker {
 public:
  explicit Worker(Expansions& owner) : owner_(owner), bounder_(owner.problem_, *owner.memory_, owner.runtime_) {}

  // Expands ever more sharply, until the bounds are narrow enough or the steps are used up. Returns by how much they
  // are too wide.
  double narrow(Subject subject, Policy policy, double allowance) {
    owner_.likeness_.classify(subject.variable, classes_);
    factors_.clear();
    for (const ConstraintId probe : id_range(subject.first_probe, subject.first_probe + probes_for(classes_))) {
      factors_.push_back(owner_.problem_.ratio_bounds(probe));
    }
    const double last_step = steps + allowance;
    for (double sharpness = tuning::marginals::kFirstSharpness;; sharpness *= tuning::marginals::kSharpening) {
      const bool is_complete = expand(subject, policy, sharpness, last_step);
      find_bounds(subject.variable);
      const double excess = std::ranges::max(bounds_, {}, &Interval::width).width() - owner_.known_.allowed_width();
      if (!is_complete || excess <= 0 || sharpness > tuning::marginals::kMostSharpness) return std::max(excess, 0.0);
    }
  }

  // Of the values of the last subject.
  [[nodiscard]] std::span<const Interval> bounds() const { return bounds_; }

  double steps = 0;
  std::uint64_t terms = 0;

 private:
  bool expand(Subject subject, Policy policy, double sharpness, double last_step) {
    const System& system = owner_.system_;
    for (const std::uint32_t index : id_range(0, factors_.size())) {
      const double probability = system.variables.probability(subject.variable, classes_.leaders[index]);
      const double sway = probability * (owner_.component_.counts_failures() ? owner_.odds_.upper : 1);
      const Question question{subject.first_probe + index, static_cast<ConstraintId>(system.size()),
                              std::min(sharpness * sway, tuning::marginals::kMostSharpness),
                              to_limit(last_step - steps)};
      const Expansion expansion = bounder_.bound(question, policy);
      poll_.add(1 + expansion.steps);
      if (expansion.steps > question.step_limit) {
        steps = last_step;
        return false;
      }
      steps += static_cast<double>(expansion.steps);
      terms += expansion.terms;
      factors_[index] = intersection(factors_[index], expansion.ratio);
    }
    return true;
  }

  void find_bounds(Variable variable) {
    const std::span<const double> probabilities = owner_.system_.variables.probabilities(variable);
    poll_.add(probabilities.size());
    bounds_.assign(probabilities.size(), {});
    Interval probed;
    double rest = 0;
    for (const Value value : id_range(0, probabilities.size())) {
      if (classes_.of[value] >= factors_.size()) {
        rest += probabilities[value];
        continue;
      }
      bounds_[value] = (counted_factor(classes_.of[value]) * probabilities[value]).widened(kProbabilityRoundoffs + 1);
      probed = {probed.lower + bounds_[value].lower, probed.upper + bounds_[value].upper};
    }
    const auto roundoffs = static_cast<double>(probabilities.size()) + 2 * kProbabilityRoundoffs + 3;
    for (const Value value : id_range(0, probabilities.size())) {
      if (classes_.of[value] != factors_.size()) continue;
      bounds_[value] = (complement(probed.widened(roundoffs)) * (probabilities[value] / rest)).widened(roundoffs);
    }
    make_consistent(bounds_);
  }

  // Bounds that cross mean that there is no solution. The odds are then 0, and any factor will do.
  [[nodiscard]] Interval counted_factor(std::uint32_t index) const {
    const Interval factor = factors_[index].lower <= factors_[index].upper ? factors_[index] : kAnyFactor;
    return owner_.component_.counts_failures() ? factor_given_failure(factor, owner_.odds_) : factor;
  }

  Expansions& owner_;
  StopPoll poll_{owner_.runtime_};
  MarginalBounder bounder_;
  Likeness::Classes classes_;
  std::vector<Interval> factors_;
  std::vector<Interval> bounds_;
};

Expansions::Expansions(Component component, Inquiry& inquiry)
    : component_(std::move(component)),
      system_(component_.system()),
      inquiry_(inquiry),
      known_(inquiry.known),
      effort_(inquiry.report.effort),
      runtime_(inquiry.runtime),
      occurrences_(component_.indexed().occurrences()),
      likeness_(system_, occurrences_) {
  System probed = with_probes();
  if (subjects_.empty()) return;
  // The probes must stay last, and the variables their own.
  problem_ = analyse(Indexed(std::move(probed), runtime_), {.rearrange = false, .load_budget = 0}, runtime_);
  std::erase_if(subjects_, [&](Subject subject) { return problem_.facts_of(subject.first_probe).has_opaque; });
  memory_.emplace(problem_, inquiry.options.cache_bytes, false, runtime_);
  if (!component_.counts_failures()) {
    note_witnesses();
    return;
  }
  // A failure is at least as likely as any one violation.
  ExtendedFloat likeliest;
  for (const ConstraintId id : id_range(0, system_.size())) likeliest = std::max(likeliest, problem_.probability(id));
  set_odds(NegLog{likeliest, kInfinity}.widened(problem_.roundoffs));
}

System Expansions::with_probes() {
  const Variables& variables = system_.variables;
  std::vector<Literal> asked;
  Likeness::Classes classes;
  StopPoll poll(runtime_);
  for (const Variable variable : inquiry_.open_variables(component_)) {
    poll.add(variables.domain_size(variable) + occurrences_[variable].size());
    likeness_.classify(variable, classes);
    if (probes_for(classes) == 0) {
      known_.finish_as_free(inquiry_.row_of(component_, variable), variables.probabilities(variable));
      continue;
    }
    subjects_.push_back({variable, static_cast<ConstraintId>(system_.size() + asked.size())});
    for (const Value value : std::span(classes.leaders).first(probes_for(classes))) {
      asked.push_back({variable, static_cast<Polarity>(value)});
    }
  }
  if (asked.size() + std::max(variables.size(), system_.size()) > std::min(kMaxVariables, kMaxConstraints) ||
      2 * asked.size() + system_.literals.size() > kMaxLiterals) {
    subjects_.clear();
  }
  if (subjects_.empty()) return {};
  System probed = system_;
  probed.variables.add(asked.size(), probed.variables.intern(std::array{1.0, kProbeProbability}));
  auto rare = static_cast<Variable>(variables.size());
  for (const Literal literal : asked) probed.append(Kind::nogood, std::array{literal, Literal{rare++, 1}});
  return probed;
}

// The local lemma proves that those components have a solution.
void Expansions::note_witnesses() {
  for (const ConstraintId id : id_range(0, system_.size())) {
    if (!problem_.facts_of(id).has_witness || problem_.facts_of(id).has_opaque) continue;
    const ComponentId own = inquiry_.prepared.component_of(component_.variables()[system_.scope(id).front().variable]);
    inquiry_.note({&own, 1}, Existence::proved);
  }
}

void Expansions::set_odds(const NegLog& neg_log) {
  const Interval growth = Interval{std::expm1(neg_log.lower.value()), std::expm1(neg_log.upper.value())};
  const double capped = std::min(growth.lower, 1 / kTiny);
  odds_ = intersection(odds_, (Interval{1, 1} / Interval{capped, growth.upper}.widened(4)).widened(1));
}

// An error in the odds moves a probability by at most that error, and by at most its share of the odds.
void Expansions::narrow_odds(double steps) {
  const std::size_t roots = system_.size();
  const std::uint64_t limit = to_limit(steps / static_cast<double>(roots));
  while (!(odds_.width() <= known_.epsilon() / 2 * std::max(odds_.lower, 1.0)) && steps > 0 &&
         odds_sharpness_ < tuning::marginals::kMostSharpness) {
    std::atomic<std::uint64_t> spent = 0;
    const std::vector<NegLog> neg_logs = runtime_.map(Blocks(roots, 256), [&](const Block& block) {
      MarginalBounder bounder(problem_, *memory_, runtime_);
      NegLogSum neg_log(problem_);
      StopPoll poll(runtime_);
      for (const ConstraintId root : block.ids()) {
        const Policy policy = policy_for(problem_.facts_of(root), {0, true});
        const Expansion expansion =
            bounder.bound({root, root, odds_sharpness_ * tuning::marginals::kFirstSharpness, limit}, policy);
        const Interval ratio = intersection(problem_.ratio_bounds(root, true), expansion.ratio);
        neg_log.add(root,
                    expansion.steps <= limit && ratio.lower <= ratio.upper ? ratio : problem_.ratio_bounds(root, true));
        poll.add(expansion.steps);
        spent += std::min(expansion.steps, limit) + 1;
      }
      return neg_log.bounds();
    });
    set_odds(sum(neg_logs));
    steps -= static_cast<double>(spent);
    if (steps > 0) odds_sharpness_ *= tuning::marginals::kSharpening;
  }
}

// By the width that each leaves of a few variables, and then by its steps. Nothing if even the first
// level of their expansions is far past the steps, as beside a hub or in a long clause.
std::optional<Policy> Expansions::best_policy(double steps_each) {
  constexpr std::array kPolicies{Policy::assign_in_turn, Policy::assign_at_once, Policy::two_tree};
  const std::size_t count = std::min(subjects_.size(), tuning::marginals::kPilotVariables);
  double reads = 0;
  for (const std::size_t pilot : id_range(0, count)) {
    for (const Occurrence at : occurrences_[subjects_[pilot * subjects_.size() / count].variable]) {
      reads += problem_.locals[at.constraint].visits;
    }
  }
  if (reads > static_cast<double>(count) * steps_each * tuning::marginals::kMostReadsPerStep) return std::nullopt;
  const auto trials = runtime_.map(Blocks(kPolicies.size() * count, 1), [&](const Block& block) {
    Worker worker(*this);
    const double excess = worker.narrow(subjects_[block.index % count * subjects_.size() / count],
                                        kPolicies[block.index / count], steps_each);
    return std::pair(excess, worker.steps);
  });
  std::array<std::pair<double, double>, kPolicies.size()> totals{};
  for (const std::size_t index : id_range(0, trials.size())) {
    totals[index / count].first += trials[index].first;
    totals[index / count].second += trials[index].second;
  }
  return kPolicies[static_cast<std::size_t>(std::ranges::min_element(totals) - totals.begin())];
}

bool Expansions::work(double steps) {
  std::erase_if(subjects_,
                [&](Subject subject) { return !known_.is_open(inquiry_.row_of(component_, subject.variable)); });
  if (subjects_.empty()) return false;
  if (component_.counts_failures()) {
    narrow_odds(steps / 2);
    if (odds_.upper == kInfinity) return false;
  }
  const double steps_each =
      steps /
      static_cast<double>(subjects_.size() + 3 * std::min(subjects_.size(), tuning::marginals::kPilotVariables));
  const std::optional<Policy> policy = best_policy(steps_each);
  if (!policy) return true;
  const Blocks blocks(subjects_.size(), std::clamp<std::size_t>(subjects_.size() / 256, 1, 2048));
  std::atomic<std::size_t> done = 0;
  const std::vector<std::uint64_t> terms = runtime_.map(blocks, [&](const Block& block) {
    runtime_.report("expanding", static_cast<double>(done++) / static_cast<double>(blocks.count()));
    Worker worker(*this);
    for (const std::uint32_t index : block.ids()) {
      worker.narrow(subjects_[index], *policy, steps_each);
      known_.prove(inquiry_.row_of(component_, subjects_[index].variable), worker.bounds());
    }
    return worker.terms;
  });
  for (const std::uint64_t count : terms) effort_.terms += count;
  return true;
}

}  // namespace lllcount::queries
