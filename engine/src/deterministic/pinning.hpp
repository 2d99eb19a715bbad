// The expansion for atoms. Violating an atom c just pins its variables, so with d_1 ... d_k its neighbours in E and
// E_j the rest of E with d_1 ... d_(j-1),
//
//     r(c | E) / p(c) = product over j of (1 - r(d_j | E_j, c violated)) / (1 - r(d_j | E_j)),
//
// and each factor is a marginal of the same kind, in a system with fewer constraints and more pinned variables.
#pragma once

#include <vector>

#include "deterministic/expansion.hpp"

namespace lllcount {

class PinningExpander {
 public:
  explicit PinningExpander(const Problem& problem);

  Expansion expand(const Question& question, Meter& meter);

 private:
  // A constraint that the current path has met. The others are present and untouched.
  struct State {
    double chance;          // Of violation, given the pinned variables; at least kTiny.
    std::uint32_t pinned;   // How many of its variables are.
    std::uint32_t removed;  // 0 while it is present; else 1 + its place in `neighbours_` when it was taken out.
  };

  struct Neighbour {
    ConstraintId id;
    std::uint32_t state;
    std::uint32_t pinned_before;
    std::uint32_t pinned_after;
    double chance_before;
    double chance_after;  // 0 if the pins satisfy it.
  };

  // Where a term stands. The strain is the sum of chance * lift over the present constraints that have pins.
  struct Context {
    double weight;
    double strain;
    int depth;
  };

  Interval marginal(ConstraintId id, State state, Context context);
  Interval ratio(ConstraintId id, bool has_pins, Context context);
  [[nodiscard]] Interval leaf_ratio(const Local& local, double strain) const;
  bool pin(ConstraintId id, bool has_pins);
  Interval survival(std::size_t first, bool after, Context context);
  [[nodiscard]] double strain_of(ConstraintId id, double chance, std::uint32_t pinned) const;
  double recomputed_chance(ConstraintId id);

  const Problem& problem_;
  const System& system_;
  const Occurrences& occurrences_;
  StackMap<State> states_;
  StackSet pins_;
  std::vector<Neighbour> neighbours_;
  ConstraintId limit_ = 0;
  Meter* meter_ = nullptr;
};

}  // namespace lllcount
