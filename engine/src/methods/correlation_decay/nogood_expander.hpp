// The rules of conditioning.hpp, tuned for a component of nogoods. A nogood has one violating assignment, so the sums
// go, a value just scales a probability, and the work can be done on ratios, however small the probabilities are.
//
//     at once   r(c | E) / p(c) = Z(N | c violated) / Z(N), for N the neighbours of c
//     in turn   r(c | E) is the product over c's literals x = a of w(a) Z(N | x = a) / sum of w(b) Z(N | x = b),
//               for N the constraints on x
//
// The first meets each neighbour once, which pays where overlaps are large. The second passes on less of its terms'
// width, which pays where they are small.
#pragma once

#include <vector>

#include "methods/correlation_decay/split.hpp"

namespace lllcount {

class NogoodExpander : public Splitting<NogoodExpander> {
 public:
  explicit NogoodExpander(const Problem& problem);

  Expansion expand(const Question& question, Policy policy, ExpansionMeter& meter);
  [[nodiscard]] std::size_t stacked() const { return neighbours_.size(); }

 private:
  // A constraint that the current path has met. The others are present and untouched.
  struct State {
    double probability;      // Of violation, given the assigned variables; at least kTiny.
    std::uint32_t assigned;  // How many of its variables are.
    std::uint32_t removed;   // 0 while it is present; else at most 1 + its place in `neighbours_`.
  };

  // A constraint that was taken out to be put back, with its state before and after the new assigned values.
  struct Neighbour {
    ConstraintId id;
    std::uint32_t state;
    std::uint32_t assigned_before;
    std::uint32_t assigned_after;
    double probability_before;
    double probability_after;  // 0 if the assigned values satisfy it, and infinite if they violate it.
    Polarity value;            // In turn: the value that it has for the new assign.
  };

  // Where a term stands. The strain is at least the sum of probability * LLL weight over the present constraints with
  // assigned values.
  struct Context {
    double weight;
    double strain;
    std::uint64_t strained;     // Bit v % 64 is set for each open variable v of those constraints.
    double parent_probability;  // p of the constraint being expanded, if the crowdings include it; else 0.
    int depth;
  };

  enum class Side : std::uint8_t { before, after };

  Interval marginal(ConstraintId id, State state, double relief, Context context);
  [[nodiscard]] Interval times_probability(Interval ratio, double probability) const;
  [[nodiscard]] Interval leaf_ratio(ConstraintId id, double relief, const Context& context) const;
  [[nodiscard]] std::uint64_t open_variables(ConstraintId id) const;
  Interval ratio(ConstraintId id, bool is_touched, Context context);
  Interval ratio_at_once(ConstraintId id, bool is_touched, Context context);
  Interval ratio_in_turn(ConstraintId id, bool is_touched, Context context);
  Interval literal_ratio(Literal literal, std::size_t first, Context& context);

  std::span<const Occurrence> open_list(Variable variable, ConstraintId id, bool is_touched);
  Neighbour* take_out(ConstraintId id, std::size_t first);
  void complete(std::size_t first, Context& context);
  Interval put_back(std::size_t first, std::size_t last, Side side, Context& context);
  void take_out_again(std::size_t first, std::size_t last);
  [[nodiscard]] double strain_of(ConstraintId id, double probability, std::uint32_t assigned) const;
  double recomputed_probability(ConstraintId id);

  const Problem& problem_;
  const System& system_;
  const Occurrences& occurrences_;
  StackMap<State> states_;
  StackSet partial_;
  std::vector<Neighbour> neighbours_;
  LeafRule leaves_;
  Policy policy_ = Policy::assign_at_once;
  ConstraintId limit_ = 0;
};

}  // namespace lllcount
