// The expansion for constraints of any kind. An event A says that some constraints are violated and others hold.
//
//     branch   P(A | E, d) = (P(A | E) - P(A and d violated | E)) / (1 - r(d | E))
//     absorb   P(A | E, d) = P(A and d holds | E) / (1 - r(d | E))
//     close    P(A | E)    = P(A), if nothing in E shares a variable with A
#pragma once

#include <vector>

#include "methods/correlation_decay/local_probabilities.hpp"
#include "methods/correlation_decay/split.hpp"

namespace lllcount {

class AbsorbingExpander : public Splitting<AbsorbingExpander> {
 public:
  AbsorbingExpander(const Problem& problem, std::span<const std::uint32_t> payload_classes, MemoCache<LocalMemo>& cache)
      : problem_(problem), probabilities_(problem, payload_classes, cache) {}

  Expansion expand(const Question& question, Policy policy, ExpansionMeter& meter);
  [[nodiscard]] std::size_t stacked() const { return boundary_.size(); }

 private:
  // An event is the tails of `violated_` and `holding_` from these places. Its probabilities are taken over p of the
  // first violated constraint.
  struct Event {
    std::size_t first_violated;
    std::size_t first_holding;
    double all_violated;  // At least the probability that all of the violated ones are.
    double lll_weight;    // The product of their LLL weights.
    double weight;
    int depth;
  };

  Interval ratio(ConstraintId id, double weight, int depth);
  Interval marginal(ConstraintId id, double weight, int depth);
  Interval event_probability(const Event& event);
  Interval branch_term(const Event& event, ConstraintId id, bool touches_violated);
  Interval put_back(Interval value, ConstraintId id, const Event& event);
  void absorb_neighbours(ConstraintId id, double gain);
  void take_out_neighbours(ConstraintId id);
  bool is_likely_given(ConstraintId violated, ConstraintId other, double gain);
  bool& is_removed(ConstraintId id) { return removed_[removed_.insert(id).first]; }

  const Problem& problem_;
  LocalProbabilities probabilities_;
  StackMap<bool> removed_;
  std::vector<ConstraintId> violated_;
  std::vector<ConstraintId> holding_;
  std::vector<ConstraintId> boundary_;
  Policy policy_ = Policy::two_tree;
  ConstraintId limit_ = 0;
};

}  // namespace lllcount
