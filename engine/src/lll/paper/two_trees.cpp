#include "lll/paper/two_trees.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <lllcount/errors.hpp>

namespace lllcount::paper {
namespace {

constexpr unsigned kMaxDepth = 500;

Constraints united(std::span<const ConstraintId> a, std::span<const ConstraintId> b) {
  Constraints result;
  result.reserve(a.size() + b.size());
  std::ranges::set_union(a, b, std::back_inserter(result));
  return result;
}

Constraints less(std::span<const ConstraintId> a, std::span<const ConstraintId> b) {
  Constraints result;
  result.reserve(a.size());
  std::ranges::set_difference(a, b, std::back_inserter(result));
  return result;
}

void make_set(std::vector<std::uint32_t>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
}

}  // namespace

SubInstance SubInstance::without(std::span<const ConstraintId> more) const { return {limit, united(removed, more)}; }

TwoTree::TwoTree(const Formula& formula, const SubInstance& others, ConstraintId root)
    : formula_(&formula), others_(&others), root_(root) {
  add_member(root);
}

void TwoTree::accept() { add_member(candidate()); }

void TwoTree::reject() {
  rejected_.insert(std::ranges::upper_bound(rejected_, candidate()), candidate());
  ++decided_;
}

void TwoTree::add_member(ConstraintId member) {
  const Constraints alone{member};
  const Constraints near = less(sharing_a_variable(alone), alone);
  members_ = united(members_, alone);
  neighbours_ = united(neighbours_, near);
  candidates_ = less(united(candidates_, sharing_a_variable(near)), united(united(members_, neighbours_), rejected_));
  decided_ = 0;
}

Constraints TwoTree::sharing_a_variable(const Constraints& constraints) const {
  std::vector<Variable> variables;
  for (const ConstraintId id : constraints) {
    for (const Literal literal : formula_->system.scope(id)) variables.push_back(Variable{literal.variable});
  }
  make_set(variables);
  formula_->runtime.check_stop();
  Constraints found;
  for (const Variable variable : variables) {
    for (const Occurrence occurrence : formula_->occurrences[variable]) {
      if (occurrence.constraint >= others_->limit) break;
      found.push_back(ConstraintId{occurrence.constraint});
    }
  }
  make_set(found);
  return less(found, others_->removed);
}

Constraints TwoTree::free_neighbours() const { return less(neighbours_, rejected_); }
Constraints TwoTree::not_free() const { return less(united(members_, rejected_), {&root_, 1}); }
Constraints TwoTree::within_two() const { return united(not_free(), neighbours_); }

void for_each_two_tree(const Formula& formula, const SubInstance& others, ConstraintId root, std::size_t max_size,
                       const std::function<bool(ConstraintId)>& may_join,
                       const std::function<void(const TwoTree&)>& visit) {
  std::vector<TwoTree> runs;
  runs.emplace_back(formula, others, root);
  while (!runs.empty()) {
    formula.runtime.check_stop();
    TwoTree& run = runs.back();
    if (run.finished()) {
      visit(run);
      runs.pop_back();
    } else if (run.members().size() < max_size && may_join(run.candidate())) {
      TwoTree larger = run;
      larger.accept();
      run.reject();
      runs.push_back(std::move(larger));
    } else {
      run.reject();
    }
  }
}

void check_depth(unsigned depth) {
  if (depth <= kMaxDepth) return;
  throw Error(fmt::format("the published recursion went more than {} calls deep and will not finish", kMaxDepth));
}

}  // namespace lllcount::paper
