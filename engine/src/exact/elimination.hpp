// Running a plan. Where an operation joins two costly subtrees, each is a task.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "exact/dense.hpp"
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
  static constexpr bool kMayBeDense = std::is_same_v<Semiring, Probabilities>;

  // A table in one of its two forms. The other keeps its memory.
  struct Slot {
    Table<Semiring> sparse;
    std::unique_ptr<DenseTable> dense;
    bool is_dense = false;

    [[nodiscard]] double rows() const { return static_cast<double>(is_dense ? dense->spread.filled : sparse.rows()); }
    [[nodiscard]] std::size_t bytes() const { return is_dense ? dense->bytes() : sparse.bytes(); }
  };

 public:
  Elimination(const EliminationJob& job, Meter& meter) : job_(job), meter_(meter), joiner_(job.plan, job.rules, meter) {
    unit_.sparse.keys.assign(1, 0);
    unit_.sparse.weights.set_to_ones(1);
  }

  // The table of operation `last`, valid until the next call. Null if the tables grow too large.
  Table<Semiring>* run(std::uint32_t last) { return run(last, kMostForks) ? &sparse(top()) : nullptr; }
  // The operation that has made the most rows so far, and their number.
  [[nodiscard]] std::pair<std::uint32_t, double> largest() const { return largest_; }

 private:
  bool run(std::uint32_t last, unsigned forks_left) {
    depth_ = waiting_bytes_ = 0;
    const std::uint32_t fork = forks_left > 0 ? find_fork(last) : kNone;
    std::array<Slot, 2> sides;
    if (fork != kNone && !run_sides(fork, forks_left - 1, sides)) return false;
    for (std::uint32_t index = first_of(last); index <= last; ++index) {
      if (fork != kNone && index == first_of(fork)) {
        for (Slot& side : sides) push() = std::move(side);
        index = fork;
      }
      if (!take(operation(index))) return false;
      // A table with no row leaves none in any that follow.
      if (top().rows() == 0) break;
      if (top().rows() > largest_.second) largest_ = {index, top().rows()};
      if (job_.progress != nullptr) report(index);
    }
    return true;
  }

  static constexpr unsigned kMostForks = 8;  // One inside another.

  static constexpr double kMostImbalance = 64;
  static constexpr int kLargeDenseBits = 20;
  static constexpr std::size_t kKeptBytes = std::size_t{1} << 20U;

  [[nodiscard]] const Operation& operation(std::uint32_t index) const { return job_.plan.operations[index]; }
  [[nodiscard]] std::uint32_t first_of(std::uint32_t last) const { return last + 1 - operation(last).size; }
  [[nodiscard]] std::uint32_t left_of(std::uint32_t join) const { return first_of(join - 1) - 1; }
  Slot& top() { return stack_[depth_ - 1]; }

  // Follows the costlier side down to an operation both of whose sides are worth a task.
  [[nodiscard]] std::uint32_t find_fork(std::uint32_t index) const {
    const double least = meter_.tuning().least_subtree_task;
    while (operation(index).steps > 2 * least && !operation(index).starts) {
      const std::uint32_t right = index - 1;
      const std::uint32_t left = operation(index).leaf == kNone ? left_of(index) : right;
      const auto [less, more] = std::minmax(operation(left).steps, operation(right).steps);
      if (left != right && less >= std::max(least, more / kMostImbalance)) {
        // Large dense joins have tasks of their own, and two sides at once would each need fresh memory.
        return kMayBeDense && !job_.rules.keeps_failure && is_large_and_dense(operation(index)) ? kNone : index;
      }
      index = operation(left).steps > operation(right).steps ? left : right;
    }
    return kNone;
  }

  [[nodiscard]] bool is_large_and_dense(const Operation& join) const {
    const int bits = std::popcount(join.left_fields | join.right_fields);
    return join.has_only_variables && bits >= kLargeDenseBits && std::size_t{1} << bits <= meter_.tuning().most_rows;
  }

  bool run_sides(std::uint32_t fork, unsigned forks_left, std::array<Slot, 2>& sides) {
    std::atomic<bool> fit = true;
    meter_.fork(2, [&](std::size_t side, Meter& meter) {
      Elimination task(job_, meter);
      if (!task.run(side == 0 ? left_of(fork) : fork - 1, forks_left)) fit = false;
      if (fit) sides[side] = std::move(task.top());
    });
    return fit;
  }

  Slot& push() {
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
    Slot& left = operation.starts ? unit_ : top();
    result_.is_dense = join_as_dense(operation, left);
    if (!result_.is_dense && !joiner_.join(operation, sparse(left), sparse(right_), result_.sparse)) return false;
    std::swap(result_, top());
    if (right_.sparse.bytes() > kKeptBytes) right_.sparse = {};
    return true;
  }

  bool join_as_dense(const Operation& operation, Slot& left) {
    if constexpr (kMayBeDense) {
      if (operation.starts || !operation.has_only_variables || job_.rules.keeps_failure ||
          !suits_dense(operation, left.rows(), right_.rows(), meter_.tuning()))
        return false;
      const auto make_dense = [&](Slot& slot, Key fields) {
        return slot.is_dense = slot.is_dense || to_dense(slot.sparse, fields, dense(slot), meter_);
      };
      return make_dense(left, operation.left_fields) && make_dense(right_, operation.right_fields) &&
             join_dense(job_.plan, operation, *left.dense, *right_.dense, dense(result_), meter_);
    }
    return false;
  }

  static DenseTable& dense(Slot& slot) {
    return *(slot.dense ? slot.dense : slot.dense = std::make_unique<DenseTable>());
  }

  Table<Semiring>& sparse(Slot& slot) {
    if constexpr (kMayBeDense) {
      if (std::exchange(slot.is_dense, false)) to_sparse(*slot.dense, slot.sparse, meter_);
    }
    return slot.sparse;
  }

  void make_leaf(const Operation& operation) {
    const IncidenceGraph& graph = job_.graph;
    const std::span<const Key> keys(&job_.plan.leaf_keys[operation.first_leaf_key], graph.values(operation.leaf));
    right_.is_dense = false;
    right_.sparse.keys.clear();
    if (graph.is_merged(operation.leaf)) {
      right_.sparse.keys.assign(keys.begin(), keys.end());
      return operation.weighs ? weigh_twins(operation.leaf) : right_.sparse.weights.set_to_ones(2);
    }
    const Domain& domain = graph.domain(graph.first_member(operation.leaf));
    meter_.charge(0.8, keys.size());
    weights_.clear();
    for (const Value value : id_range(0, keys.size())) {
      if (domain.probabilities[value] == 0) continue;
      right_.sparse.keys.push_back(keys[value]);
      if constexpr (Semiring::kIsWeighted) weights_.push_back(Semiring::weight(domain, value));
    }
    const bool weighs = Semiring::kIsWeighted && operation.weighs;
    weighs ? right_.sparse.weights.assign(weights_) : right_.sparse.weights.set_to_ones(right_.sparse.keys.size());
  }

  void weigh_twins(Node node) {
    all_match_.clear();
    job_.graph.for_each_member(node, [&](Literal literal) {
      meter_.charge(1.2);
      all_match_.times_setting(job_.graph.domain(literal.variable), literal.value);
    });
    typename Semiring::Outcome match = all_match_.finish(meter_);
    const std::array weights{match.happens, Semiring::complement(std::move(match)).happens};
    right_.sparse.weights.assign(weights);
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
  std::vector<Slot> stack_;  // Those above `depth_` are kept for their memory.
  std::size_t depth_ = 0;
  std::size_t waiting_bytes_ = 0;  // In the tables below the top.
  Slot unit_;
  Slot right_;
  Slot result_;
  std::vector<typename Semiring::Number> weights_;
  typename Semiring::Product all_match_;
  double unreported_ = 0;
  std::pair<std::uint32_t, double> largest_{0, 0};
};

}  // namespace lllcount::exact
