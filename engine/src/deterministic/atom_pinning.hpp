// The rules of pinning.hpp, tuned for a component of atoms. An atom has one violating assignment, so the sums go, a
// pin just scales a chance, and the work can be done on ratios, however small the chances are.
//
//     at once   r(c | E) / p(c) = Z(N | c violated) / Z(N), for N the neighbours of c
//     in turn   r(c | E) is the product over c's literals x = a of w(a) Z(N | x = a) / sum of w(b) Z(N | x = b),
//               for N the constraints on x
//
// The first meets each neighbour once, which pays where overlaps are large. The second passes on less of its terms'
// width, which pays where they are small.
#pragma once

#include <vector>

#include "deterministic/split.hpp"

namespace lllcount {

class AtomPinningExpander : public Splitting<AtomPinningExpander> {
 public:
  explicit AtomPinningExpander(const Problem& problem);

  Expansion expand(const Question& question, Policy policy, Meter& meter);
  [[nodiscard]] std::size_t stacked() const { return neighbours_.size(); }

 private:
  // A constraint that the current path has met. The others are present and untouched.
  struct State {
    double chance;          // Of violation, given the pinned variables; at least kTiny.
    std::uint32_t pinned;   // How many of its variables are.
    std::uint32_t removed;  // 0 while it is present; else at most 1 + its place in `neighbours_`.
  };

  // A constraint that was taken out to be put back, with its state before and after the new pins.
  struct Neighbour {
    ConstraintId id;
    std::uint32_t state;
    std::uint32_t pinned_before;
    std::uint32_t pinned_after;
    double chance_before;
    double chance_after;  // 0 if the pins satisfy it, and infinite if they violate it.
    Lean value;           // In turn: the value that it has for the new pin.
  };

  // Where a term stands. The strain is at least the sum of chance * lift over the present constraints with pins.
  struct Context {
    double weight;
    double strain;
    std::uint64_t strained;  // Bit v % 64 is set for each open variable v of those constraints.
    double parent_chance;    // p of the constraint being expanded, if the crowdings include it; else 0.
    int depth;
  };

  enum class Side : std::uint8_t { before, after };

  Interval marginal(ConstraintId id, State state, double relief, Context context);
  [[nodiscard]] Interval times_chance(Interval ratio, double chance) const;
  [[nodiscard]] Interval leaf_ratio(ConstraintId id, double relief, const Context& context) const;
  [[nodiscard]] std::uint64_t open_variables(ConstraintId id) const;
  Interval ratio(ConstraintId id, bool has_pins, Context context);
  Interval ratio_at_once(ConstraintId id, bool has_pins, Context context);
  Interval ratio_in_turn(ConstraintId id, bool has_pins, Context context);
  Interval literal_ratio(Literal literal, std::size_t first, Context& context);

  std::span<const Occurrence> open_list(Variable variable, ConstraintId id, bool has_pins);
  Neighbour* take_out(ConstraintId id, std::size_t first);
  void complete(std::size_t first, Context& context);
  Interval put_back(std::size_t first, std::size_t last, Side side, Context& context);
  void take_out_again(std::size_t first, std::size_t last);
  [[nodiscard]] double strain_of(ConstraintId id, double chance, std::uint32_t pinned) const;
  double recomputed_chance(ConstraintId id);

  const Problem& problem_;
  const System& system_;
  const Occurrences& occurrences_;
  StackMap<State> states_;
  StackSet pins_;
  std::vector<Neighbour> neighbours_;
  LeafRule leaves_;
  Policy policy_ = Policy::pin_at_once;
  ConstraintId limit_ = 0;
};

}  // namespace lllcount
