#include "methods/two_tree/estimator.hpp"

#include <algorithm>
#include <cmath>

#include "methods/two_tree/moments.hpp"

namespace lllcount {
namespace {

constexpr double kCallsPerReciprocal = kOracleCalls * kRouletteProbability;
constexpr std::size_t kVisitsPerCheck = 1U << 18U;
// Children go to tasks in groups whose balls have about this many occurrences, which is up to a millisecond.

constexpr std::size_t kMostTasksPerTree = 64;

// The probability that at least one of an oracle's calls finds its root violated.
double oracle_event_probability(double probability) { return -std::expm1(kOracleCalls * std::log1p(-probability)); }

}  // namespace

Estimator::Estimator(const Problem& problem, double load, double max_probability, Runtime& runtime)
    : problem_(problem),
      runtime_(runtime),
      load_(load),
      max_probability_(max_probability),
      violation_rate_(1 / (1 - max_probability)),
      scanner_(problem),
      survival_(problem, runtime) {}

double Estimator::draw_sum(ConstraintId root, ConstraintId limit, std::uint64_t samples, Stream& stream) {
  stream_ = &stream;
  limit_ = limit;
  depth_ = 0;
  removed_.clear();
  return marginal_sum(root, samples);
}

Estimator::Tree& Estimator::open_tree() {
  if (depth_ == trees_.size()) trees_.emplace_back();
  Tree& tree = trees_[depth_++];
  tree.members.clear();
  tree.rejected.clear();
  tree.running_mass.clear();
  tree.children.clear();
  return tree;
}

double Estimator::marginal_sum(ConstraintId root, std::uint64_t samples) {
  if (samples == 0) return 0;
  Tree& tree = open_tree();
  tree.members.push_back(root);
  const double sum = tree_sum(tree, samples);
  --depth_;
  return sum;
}

// Over `tree` and all trees that the canonical construction grows from it, with signs relative to its own.
double Estimator::tree_sum(Tree& tree, std::uint64_t samples) {
  const std::uint64_t alive = survivors(tree, samples);
  find_reciprocals(tree, alive);
  const std::size_t reciprocals = tree.children.size();
  find_extensions(tree, samples);
  descend(tree, reciprocals);

  // Each sample that is alive adds the product of its reciprocals.
  auto sum = static_cast<double>(alive);
  double product = 1;
  std::uint64_t sample = 0;
  for (const Child& child : std::span(tree.children).first(reciprocals)) {
    if (std::exchange(sample, child.cell.sample) != child.cell.sample) sum += std::exchange(product, 1) - 1;
    product *= child.value;
  }
  sum += product - 1;
  for (const Child& child : std::span(tree.children).subspan(reciprocals)) sum -= child.value;
  return sum;
}

// The children are independent given the tree. If they look costly, by the tree's own ball, tasks take them, each with
// a branch of the stream. Either way a child draws numbers that nothing else does, so the distribution is the same.
void Estimator::descend(Tree& tree, std::size_t reciprocals) {
  const auto run = [&](Estimator& estimator, std::size_t first, std::size_t last) {
    for (std::size_t at = first; at < last; ++at) {
      Child& child = tree.children[at];
      child.value = at < reciprocals ? estimator.reciprocal_given_event(tree, child.cell.index)
                                     : estimator.extension(tree, child.cell.index);
    }
  };
  const std::size_t count = tree.children.size();
  const std::size_t tasks =
      std::min({count, count * tree.ball_visits / runtime_.tuning().two_tree_task, kMostTasksPerTree});
  if (tasks < 2 || !stream_->can_branch(tasks)) return run(*this, 0, count);
  std::vector<Stream> streams;
  while (streams.size() < tasks) streams.push_back(stream_->branch());
  runtime_.fork(tasks, [&](std::size_t task) {
    Stream stream = streams[task];
    Estimator branch(problem_, load_, max_probability_, runtime_);
    branch.stream_ = &stream;
    branch.limit_ = limit_;
    branch.removed_ = removed_;
    run(branch, count * task / tasks, count * (task + 1) / tasks);
  });
}

std::uint64_t Estimator::survivors(const Tree& tree, std::uint64_t samples) {
  scanner_.scan(tree.members, 1, limit_, removed_);
  visits_ += scanner_.visits();
  if (visits_ > kVisitsPerCheck) {
    visits_ = 0;
    runtime_.check_stop();
  }
  free_.clear();
  for (const std::uint32_t position : id_range(tree.members.size(), scanner_.members().size())) {
    const ConstraintId id = scanner_.members().key(position);
    // A constraint that was rejected at distance 2 may have become a neighbour since, and is still not free.
    if (!std::ranges::binary_search(tree.rejected, id)) free_.push_back(id);
  }
  return survival_.count(tree.members, free_, samples, *stream_);
}

// An estimate of a reciprocal differs from 1 only if its roulette goes on and the first oracle finds a violation.
void Estimator::find_reciprocals(Tree& tree, std::uint64_t samples) {
  const double rate = kCallsPerReciprocal * violation_rate_;
  for (Cell cell; skip_to_event(tree, samples, rate, cell);) {
    const double probability = problem_.locals[tree.ball[cell.index]].probability;
    if (stream_->happens(kRouletteProbability * oracle_event_probability(probability) /
                         -std::expm1(-rate * probability))) {
      tree.children.push_back({cell});
    }
  }
}

// The roulette for constraint `index` of the ball, in the sub-instance without the root and the later ones.
double Estimator::reciprocal_given_event(const Tree& tree, std::size_t index) {
  const std::uint32_t removed_before = removed_.size();
  removed_.insert(tree.ball.front());
  for (const ConstraintId later : std::span(tree.ball).subspan(index + 1)) removed_.insert(later);

  const ConstraintId id = tree.ball[index];
  const double probability = problem_.locals[id].probability;
  // The place of the first violation among the oracle's calls, given that there is one.
  const double place =
      std::log1p(-stream_->uniform() * oracle_event_probability(probability)) / std::log1p(-probability);
  const std::uint64_t first = std::min<std::uint64_t>(static_cast<std::uint64_t>(place), kOracleCalls - 1);
  std::uint64_t violations = 1 + violations_among(kOracleCalls - 1 - first, probability);
  double estimate = 1;
  for (double term = 1; violations > 0;) {
    term *= marginal_sum(id, violations) / kCallsPerReciprocal;
    estimate += term;
    violations = stream_->happens(kRouletteProbability) ? violations_among(kOracleCalls, probability) : 0;
  }
  removed_.truncate(removed_before);
  return estimate;
}

// A binomial draw by geometric skips, which stays right for probabilities far below the rounding of 1 - probability.
std::uint64_t Estimator::violations_among(std::uint64_t calls, double probability) {
  const double rate = -std::log1p(-probability);
  std::uint64_t count = 0;
  for (double used = 0;; ++count) {
    used += std::floor(stream_->exponential() / rate) + 1;
    if (used > static_cast<double>(calls)) return count;
  }
}

bool Estimator::is_free_to_join(const Tree& tree, std::size_t index) const {
  return index >= tree.near && !std::ranges::binary_search(tree.rejected, tree.ball[index]);
}

// Each violated constraint at distance 2 starts a larger tree.
void Estimator::find_extensions(Tree& tree, std::uint64_t samples) {
  for (Cell cell; skip_to_event(tree, samples, violation_rate_, cell);) {
    const double probability = problem_.locals[tree.ball[cell.index]].probability;
    if (is_free_to_join(tree, cell.index) &&
        stream_->happens(probability / -std::expm1(-violation_rate_ * probability))) {
      tree.children.push_back({cell});
    }
  }
}

// One sample of the tree with constraint `index` of the ball, in which the lower ones count as rejected.
double Estimator::extension(const Tree& tree, std::size_t index) {
  const ConstraintId id = tree.ball[index];
  Tree& larger = open_tree();
  larger.members = tree.members;
  larger.members.push_back(id);
  larger.rejected = tree.rejected;
  for (std::size_t other = tree.near; other < tree.ball.size(); ++other) {
    if (tree.ball[other] < id && is_free_to_join(tree, other)) larger.rejected.push_back(tree.ball[other]);
  }
  std::ranges::sort(larger.rejected);
  const double sum = tree_sum(larger, 1);
  --depth_;
  return sum;
}

// Moves to the next cell that a Poisson process hits, at `rate` times its constraint's probability. The caller thins
// the hits to the probability that it wants. The load bounds the ball's mass, so the ball is not even listed while the
// first gap is longer than all samples together.
bool Estimator::skip_to_event(Tree& tree, std::uint64_t samples, double rate, Cell& cell) {
  if (samples == 0) return false;
  double gap = stream_->exponential() / rate;
  if (tree.running_mass.empty()) {
    if (gap >= load_ * static_cast<double>(samples * tree.members.size())) return false;
    find_ball(tree);
  }
  const double mass = tree.running_mass.back();
  gap += tree.running_mass[cell.index];
  const double whole_samples = std::floor(gap / mass);
  if (!(whole_samples < static_cast<double>(samples - cell.sample))) return false;
  cell.sample += static_cast<std::uint64_t>(whole_samples);
  const auto hit = std::ranges::upper_bound(tree.running_mass, std::max(gap - whole_samples * mass, 0.0));
  cell.index = std::min(static_cast<std::size_t>(hit - tree.running_mass.begin()), tree.ball.size() - 1);
  return true;
}

void Estimator::find_ball(Tree& tree) {
  scanner_.scan(tree.members, 2, limit_, removed_);
  visits_ += scanner_.visits();
  tree.near = scanner_.near();
  tree.ball_visits = scanner_.visits();
  tree.ball.clear();
  double mass = 0;
  for (const auto& member : scanner_.members()) {
    mass += tree.ball.empty() ? 0 : problem_.locals[member.key].probability;
    tree.ball.push_back(member.key);
    tree.running_mass.push_back(mass);
  }
}

}  // namespace lllcount
