// Running a plan. Where an operation joins two costly subtrees, each is a task.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "exact/join.hpp"

namespace lllcount::exact {

struct EliminationJob {
  const IncidenceGraph& graph;
  const Plan& plan;
  JoinRules rules;
  Completion* progress = nullptr;
};

template <class Semiring>
class Elimination {
 public:
  Elimination(const EliminationJob& job, Meter& meter) : job_(job), meter_(meter), joiner_(job.plan, job.rules, meter) {
    unit_.keys.assign(1, 0);
    unit_.weights.set_to_ones(1);
  }

  // The table of operation `last`, valid until the next call. Null if the tables grow too large.
  Table<Semiring>* run(std::uint32_t last, unsigned forks_left = kMostForks) {
    depth_ = waiting_bytes_ = 0;
    const std::uint32_t fork = forks_left > 0 ? find_fork(last) : kNone;
    std::array<Table<Semiring>, 2> sides;
    if (fork != kNone && !run_sides(fork, forks_left - 1, sides)) return nullptr;
    for (std::uint32_t index = first_of(last); index <= last; ++index) {
      if (fork != kNone && index == first_of(fork)) {
        for (Table<Semiring>& side : sides) push() = std::move(side);
        index = fork;
      }
      if (!take(operation(index))) return nullptr;
      // A table with no row leaves none in any that follow.
      if (top().rows() == 0) break;
      if (job_.progress != nullptr) report(index);
    }
    return &top();
  }

 private:
  static constexpr unsigned kMostForks = 8;  // One inside another.

  static constexpr double kMostImbalance = 64;
  static constexpr std::size_t kKeptBytes = std::size_t{1} << 20U;

  [[nodiscard]] const Operation& operation(std::uint32_t index) const { return job_.plan.operations[index]; }
  [[nodiscard]] std::uint32_t first_of(std::uint32_t last) const { return last + 1 - operation(last).size; }
  [[nodiscard]] std::uint32_t left_of(std::uint32_t join) const { return first_of(join - 1) - 1; }
  Table<Semiring>& top() { return stack_[depth_ - 1]; }

  // Follows the costlier side down to an operation both of whose sides are worth a task.
  [[nodiscard]] std::uint32_t find_fork(std::uint32_t index) const {
    const double least = meter_.tuning().least_subtree_task;
    while (operation(index).steps > 2 * least && !operation(index).starts) {
      const std::uint32_t right = index - 1;
      const std::uint32_t left = operation(index).leaf == kNone ? left_of(index) : right;
      const auto [less, more] = std::minmax(operation(left).steps, operation(right).steps);
      if (left != right && less >= std::max(least, more / kMostImbalance)) return index;
      index = operation(left).steps > operation(right).steps ? left : right;
    }
    return kNone;
  }

  bool run_sides(std::uint32_t fork, unsigned forks_left, std::array<Table<Semiring>, 2>& sides) {
    std::atomic<bool> fit = true;
    meter_.fork(2, [&](std::size_t side, Meter& meter) {
      Elimination task(job_, meter);
      Table<Semiring>* const table = task.run(side == 0 ? left_of(fork) : fork - 1, forks_left);
      if (table == nullptr) fit = false;
      if (table != nullptr) sides[side] = std::move(*table);
    });
    return fit;
  }

  Table<Semiring>& push() {
    if (depth_ > 0) waiting_bytes_ += top().bytes();
    if (depth_ == stack_.size()) stack_.emplace_back();
    return stack_[depth_++];
  }

  bool take(const Operation& operation) {
    if (operation.starts) push();
    if (operation.leaf != kNone) {
      make_leaf(operation);
    } else {
      std::swap(right_, stack_[--depth_]);
      waiting_bytes_ -= top().bytes();
    }
    if (waiting_bytes_ > job_.rules.most_bytes) return false;
    if (!joiner_.join(operation, operation.starts ? unit_ : top(), right_, result_)) return false;
    std::swap(result_, top());
    if (right_.bytes() > kKeptBytes) right_ = {};
    return true;
  }

  void make_leaf(const Operation& operation) {
    const IncidenceGraph& graph = job_.graph;
    const std::span<const Key> keys(&job_.plan.leaf_keys[operation.first_leaf_key], graph.values(operation.leaf));
    right_.keys.clear();
    if (graph.is_merged(operation.leaf)) {
      right_.keys.assign(keys.begin(), keys.end());
      return operation.weighs ? weigh_twins(operation.leaf) : right_.weights.set_to_ones(2);
    }
    const Domain& domain = graph.domain(graph.first_member(operation.leaf));
    meter_.charge(0.8, keys.size());
    weights_.clear();
    for (const Value value : id_range(0, keys.size())) {
      if (domain.probabilities[value] == 0) continue;
      right_.keys.push_back(keys[value]);
      if constexpr (Semiring::kIsWeighted) weights_.push_back(Semiring::weight(domain, value));
    }
    Semiring::kIsWeighted&& operation.weighs ? right_.weights.assign(weights_)
                                             : right_.weights.set_to_ones(right_.rows());
  }

  void weigh_twins(Node node) {
    all_match_.clear();
    job_.graph.for_each_member(node, [&](Literal literal) {
      meter_.charge(1.2);
      all_match_.times_setting(job_.graph.domain(literal.variable), literal.value);
    });
    typename Semiring::Outcome match = all_match_.finish(meter_);
    const std::array weights{match.happens, Semiring::complement(std::move(match)).happens};
    right_.weights.assign(weights);
  }

  void report(std::uint32_t index) {
    const Operation& done = operation(index);
    double own = done.steps - (done.starts ? 0 : operation(index - 1).steps);
    if (done.leaf == kNone) own -= operation(left_of(index)).steps;
    unreported_ += own / job_.plan.operations.back().steps;
    if (unreported_ > 1e-3) job_.progress->add(std::exchange(unreported_, 0), meter_);
  }

  const EliminationJob& job_;
  Meter& meter_;
  Joiner<Semiring> joiner_;
  std::vector<Table<Semiring>> stack_;  // Those above `depth_` are kept for their memory.
  std::size_t depth_ = 0;
  std::size_t waiting_bytes_ = 0;  // In the tables below the top.
  Table<Semiring> unit_;
  Table<Semiring> right_;
  Table<Semiring> result_;
  std::vector<typename Semiring::Number> weights_;
  typename Semiring::Product all_match_;
  double unreported_ = 0;
};

}  // namespace lllcount::exact
