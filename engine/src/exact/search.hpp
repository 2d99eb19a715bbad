// Counting by branching: give one variable each of its values, propagate, split what is left into components, and
// multiply. A component is answered in closed form, from the cache or by elimination if it can be, and else branched
// on.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "exact/cache.hpp"
#include "exact/components.hpp"
#include "exact/eliminator.hpp"
#include "exact/tuning.hpp"

namespace lllcount::exact {

struct SearchRules {
  // For each variable, its place in a tree decomposition; the highest is branched on. Empty to go by the
  // constraints alone.
  std::span<const std::uint32_t> ranks;
  unsigned forks = 0;  // Branches are tasks down to so many halvings.
  Completion* progress = nullptr;
};

template <class Semiring>
class Search {
 public:
  using Outcome = typename Semiring::Outcome;

  Search(ResidualFormula& formula, Meter& meter, std::size_t cache_bytes)
      : formula_(formula), meter_(meter), eliminator_(formula, meter), cache_bytes_(cache_bytes), cache_(cache_bytes) {}

  // Once after the residual formula is loaded.
  void reset() {
    const std::size_t variables = formula_.domains().size();
    meter_.charge(10, 0.6, variables);
    subsumption_.reset(variables);
    splitter_.reset(variables);
    counts_.reset(variables);
  }

  // Takes up a component. What an unfinished search has left on the residual formula is the caller's to pop.
  void start(Range component, const SearchRules& rules) {
    start_root(component, rules, 1).product.clear();
    components_.assign(1, component);
  }

  // Goes on for about so many steps. Nothing if that is not enough.
  std::optional<Outcome> resume(double steps) {
    tree_steps_ = std::min(steps, tuning::kBranchTreeSteps);
    for (const double pause = meter_.steps() + steps; meter_.steps() < pause;) {
      Frame& frame = frames_[depth_];
      if (!frame.product.is_zero() && frame.next_component < components_.size()) {
        visit(components_[frame.next_component++]);
      } else if (depth_ > 0) {
        close_branch();
      } else {
        return frame.product.finish(meter_);
      }
    }
    return std::nullopt;
  }

  // Whether it often meets components again after a long time, which tasks with caches of their own would not know.
  [[nodiscard]] bool relies_on_cache() const {
    return cache_.late_hits() * tuning::kMissesPerLateHit > cache_.misses();
  }
  [[nodiscard]] double finished_share() const { return finished_; }

  // Frees the cache. A later call must not find it anyway, or its steps would depend on this one.
  void forget() { cache_.clear(); }

 private:
  // A component that is being branched on. Frames live on the heap, so no depth overflows a thread's stack. The first
  // stands for the whole search and has only a product.
  struct Frame {
    Range component;
    std::string key;
    Setting decision{};
    Outcome sum;                         // Of the finished branches.
    typename Semiring::Product product;  // Of the open branch's finished components.
    ResidualFormula::Mark mark;
    std::size_t first_component = 0;
    std::size_t next_component = 0;
    std::size_t bytes = 0;
    double share = 1;  // Of the whole search, for each branch; siblings are taken to be alike.
    // What failed is not tried again until the component is a good deal smaller, or the search so much deeper.
    std::size_t path_below = 0;
    std::size_t tree_from_depth = 0;
  };

  static std::size_t good_deal_below(Range component) { return component.size() - component.size() / 4; }

  Frame& start_root(Range component, const SearchRules& rules, double share) {
    rules_ = rules;
    components_.clear();
    depth_ = frame_bytes_ = 0;
    finished_ = reported_ = 0;
    Frame& root = frames_.front();
    root.component = component;
    root.next_component = 0;
    root.path_below = good_deal_below(component);
    root.tree_from_depth = 1;
    root.share = share;
    return root;
  }

  void visit(Range component) {
    Frame& parent = frames_[depth_];
    const double share = parent.share / static_cast<double>(components_.size() - parent.first_component);
    if (formula_.is_lone_nogood(component)) {
      advance(share);
      return parent.product.times(lone_nogood_holds<Semiring>(formula_, component, all_match_, meter_));
    }
    key_.clear();
    if (depth_ > 0) {  // Those of the root come only once.
      keys_.write(formula_, component, key_, meter_);
      if (const auto* known = cache_.find(key_, meter_.steps())) {
        advance(share);
        return parent.product.times(Semiring::restored(*known));
      }
    }
    counts_.take(formula_, component, meter_);
    std::size_t path_below = parent.path_below;
    std::size_t tree_from_depth = parent.tree_from_depth;
    std::optional<Outcome> outcome = along_path(component, path_below);
    if (!outcome) outcome = along_tree(component, tree_from_depth);
    if (outcome) {
      advance(share);
      return deliver(key_, *outcome);
    }
    if (depth_ == 0 && rules_.forks > 0 && is_largest(component)) return deliver(key_, in_tasks(component, share));
    push_frame(component, share, path_below, tree_from_depth);
  }

  std::optional<Outcome> along_path(Range component, std::size_t& path_below) {
    if (component.size() >= path_below) return std::nullopt;
    path_below = good_deal_below(component);
    if (counts_.most_occurrences() > kKeyBits) return std::nullopt;
    eliminator_.load(component);
    if (!eliminator_.plan_path()) return std::nullopt;
    const std::size_t rows = std::min(tuning::most_path_rows(formula_.residuals(component)), meter_.tuning().most_rows);
    return eliminator_.run(rules_.ranks.empty() ? rows : std::min(rows, tuning::kGuidedPathRows),
                           tuning::kBranchTableBytes, false);
  }

  std::optional<Outcome> along_tree(Range component, std::size_t& tree_from_depth) {
    if (rules_.ranks.empty() || depth_ < tree_from_depth) return std::nullopt;
    Decomposition decomposition(eliminator_.load(component), kNumbers<Semiring>);
    decomposition.improve(tree_steps_ / 16, eliminator_.outline(), meter_);
    const double excess = std::min(decomposition.steps() / tree_steps_, 0x1p30);
    tree_from_depth = depth_ + 1 + static_cast<std::size_t>(std::max(0, std::ilogb(excess) / 2));
    if (excess > 1 || !eliminator_.plan_tree(decomposition.order())) return std::nullopt;
    return eliminator_.run(meter_.tuning().most_rows, tuning::kBranchTableBytes, false);
  }

  void deliver(const std::string& key, const Outcome& outcome) {
    frames_[depth_].product.times(outcome);
    if (key.empty()) return;
    meter_.charge(60, 0.2, key.size() / 2);
    cache_.insert(key, Semiring::stored(outcome), meter_.steps());
  }

  void advance(double share) {
    finished_ += share;
    if (rules_.progress == nullptr || (finished_ - reported_ < 1e-4 && ++unreported_ % 1024 != 0)) return;
    rules_.progress->add(finished_ - std::exchange(reported_, finished_), meter_);
  }

  [[nodiscard]] Variable branching_variable() const {
    if (rules_.ranks.empty()) return counts_.busiest();
    return std::ranges::max(counts_.variables(), {}, [&](Variable variable) { return rules_.ranks[variable]; });
  }

  void push_frame(Range component, double share, std::size_t path_below, std::size_t tree_from_depth) {
    if (++depth_ == frames_.size()) frames_.emplace_back();
    Frame& frame = frames_[depth_];
    frame.component = component;
    frame.key = key_;
    frame.decision = {branching_variable(), 0};
    frame.sum = Semiring::empty_sum(counts_.variables(), formula_.domains(), meter_);
    frame.bytes = key_.size() + Semiring::frame_bytes(frame.sum);
    frame_bytes_ += frame.bytes;
    formula_.check_memory(frame_bytes_);
    frame.mark = formula_.mark();
    frame.first_component = components_.size();
    frame.share = share / domain(frame.decision.variable).live;
    frame.path_below = path_below;
    frame.tree_from_depth = tree_from_depth;
    open_branch(frame);
  }

  // Opens the branch of the frame's value, or of the next whose weight is not zero. False if there is none.
  bool open_branch(Frame& frame) {
    const std::span<const double> probabilities = domain(frame.decision.variable).probabilities;
    Value& value = frame.decision.value;
    while (value < probabilities.size() && probabilities[value] == 0) ++value;
    if (value == probabilities.size()) return false;
    meter_.charge(20);
    frame.next_component = frame.first_component;
    Range rest = frame.component;
    if (start_product(frame.product, formula_.branch(rest, frame.decision), formula_, meter_)) {
      subsumption_.drop_implied(formula_, rest, meter_);
      splitter_.split(formula_, rest, components_, meter_);
    }
    if (components_.size() == frame.first_component) advance(frame.share);
    return true;
  }

  void close_branch() {
    Frame& frame = frames_[depth_];
    if constexpr (Semiring::kIsRecorded) {
      const auto counted = std::span(components_).first(frame.next_component).subspan(frame.first_component);
      frame.product.times_free(formula_, frame.component, frame.decision.variable, counted, meter_);
    }
    Semiring::add_branch(frame.sum, domain(frame.decision.variable), frame.decision.value, frame.product.finish(meter_),
                         meter_);
    formula_.pop_to(frame.mark);
    components_.resize(frame.first_component);
    ++frame.decision.value;
    if (open_branch(frame)) return;
    --depth_;
    frame_bytes_ -= frame.bytes;
    deliver(frame.key, frame.sum);
  }

  [[nodiscard]] bool is_largest(Range component) const {
    return std::ranges::none_of(components_, [&](Range other) { return other.size() > component.size(); });
  }

  // Each branch has a residual formula and a cache of its own, so nothing depends on which runs first.
  Outcome in_tasks(Range component, double share) {
    const Variable variable = branching_variable();
    const Domain& values = domain(variable);
    SearchRules rules = rules_;
    rules.forks -= std::min<unsigned>(rules.forks, std::bit_width(std::max(values.live, 2U) - 1));
    forget();
    std::vector<Outcome> branches(values.probabilities.size());
    meter_.fork(branches.size(), [&](std::size_t value, Meter& meter) {
      if (values.probabilities[value] == 0) return;
      ResidualFormula formula(meter);
      const Range copy = formula.copy(formula_, component);
      Search task(formula, meter, cache_bytes_);
      branches[value] = task.run_branch(copy, {variable, static_cast<Value>(value)}, rules, share / values.live);
    });
    Outcome sum = Semiring::empty_sum(counts_.variables(), formula_.domains(), meter_);
    for (const Value value : id_range(0, branches.size())) {
      if (values.probabilities[value] > 0) Semiring::add_branch(sum, values, value, branches[value], meter_);
    }
    return sum;
  }

  Outcome run_branch(Range component, Setting decision, const SearchRules& rules, double share) {
    reset();
    Frame& root = start_root(component, rules, share);
    root.decision = decision;
    root.tree_from_depth = 0;
    open_branch(root);
    return *resume(kInfinity);
  }

  [[nodiscard]] const Domain& domain(Variable variable) const { return formula_.domains()[variable]; }

  ResidualFormula& formula_;
  Meter& meter_;
  Subsumption subsumption_;
  Splitter splitter_;
  OccurrenceCounts counts_;
  KeyWriter keys_;
  Eliminator<Semiring> eliminator_;
  std::size_t cache_bytes_;
  ComponentCache<Semiring> cache_;
  SearchRules rules_;
  double tree_steps_ = 0;  // The most that one elimination along a tree may take.
  std::vector<Frame> frames_ = std::vector<Frame>(1);
  std::size_t depth_ = 0;
  std::vector<Range> components_;  // Of all open branches, the deepest last.
  std::string key_;
  std::size_t frame_bytes_ = 0;
  typename Semiring::Product all_match_;
  double finished_ = 0;
  double reported_ = 0;
  unsigned unreported_ = 0;
};

}  // namespace lllcount::exact
