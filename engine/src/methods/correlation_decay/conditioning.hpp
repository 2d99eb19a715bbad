// Conditioning for constraints of any kind. Write Z(N) for the probability that the constraints N all hold, given the
// assigned values and the rest of E: a product of factors 1 - r, one for each member of N as it is put back. With w for
// plain probabilities,
//
//     at once   r(c | E) = sum over s of w(s) P(c violated | s) Z(N | s) / Z(N), for N the neighbours of c and s the
//               assignments to the variables that c shares with them
//     in turn   r(c | E) = the mean over a of r(c | E, x = a), weighted by w(a) Z(N | x = a), for N the constraints on
//               one variable x of c
//
// Values that nothing in sight tells apart give the same terms, so one of them stands for all.
#pragma once

#include <vector>

#include "methods/correlation_decay/mixture.hpp"
#include "methods/correlation_decay/split.hpp"
#include "methods/correlation_decay/value_classes.hpp"
#include "model/residual.hpp"

namespace lllcount {

// For a problem with traits.
class ConditioningExpander : public Splitting<ConditioningExpander> {
 public:
  explicit ConditioningExpander(const Problem& problem) : problem_(problem), system_(problem.system()) {}

  Expansion expand(const Question& question, Policy policy, ExpansionMeter& meter);
  [[nodiscard]] std::size_t stacked() const { return neighbours_.size(); }

 private:
  // A constraint under the assigned values.
  struct Term {
    Residual residual;
    double probability;  // As from probability_left().
    ConstraintId id;
    Kind kind;
  };

  // A constraint that the current path has met. The others are present and untouched.
  struct State {
    Term term;
    std::uint32_t removed;  // 0 while it is present; else at most 1 + its place in `neighbours_`.
  };

  struct Neighbour {
    Term term;
    std::uint32_t state;
  };

  // A neighbour's literal on a variable that is about to be assigned.
  struct Contact {
    std::uint32_t neighbour;  // Counted from the frame's first.
    std::uint32_t depth;      // The position that the variable gets among the assigned values.
    Polarity polarity;
  };

  // A literal of the term being expanded, whose variable some present constraint has.
  struct Shared {
    Literal literal;
    ValueSet named;  // The values that are its polarities in the constraints.
    bool is_linked;  // Some constraint does more with it than look for one value.
  };

  // What one expanded term has on the stacks.
  struct Frame {
    std::size_t first_neighbour;
    std::size_t first_contact;
    std::size_t first_shared;
    std::uint32_t first_depth;
    std::uint32_t first_state;
  };

  // Where a term stands. The sums are at least those of probability * LLL weight over some of the present constraints.
  struct Context {
    double weight;
    double touched;              // Over those with assigned values.
    double strain;               // Over those whose probability the assigned values have raised.
    std::uint64_t touched_bits;  // Bit v % 64 is set for each open variable v of the touched ones.
    ValueSet used;               // The values that have been assigned.
    int depth;
  };

  Interval marginal(const Term& term, std::size_t first_literal, const Context& context);
  [[nodiscard]] Interval leaf(const Term& term, const Context& context) const;
  [[nodiscard]] std::uint64_t open_variables(const Term& term) const;
  Interval expanded(const Term& term, std::size_t first_literal, Context context);
  Interval at_once(const Term& term, const Frame& frame, Context context);
  Interval violated_and_holding(Term term, const Frame& frame, std::size_t next_shared, Context context);
  double assign_needed_values(Term& term, std::size_t& next_shared);
  Interval sum_over_values(const Term& term, const Frame& frame, std::size_t next_shared, const Context& context);
  Interval in_turn(const Term& term, std::size_t next_literal, const Frame& frame, const Context& context);

  void take_out_on(Literal literal, const Term& term, const Frame& frame);
  Neighbour* take_out(ConstraintId id, const Frame& frame);
  void add_strain(const Frame& frame, Context& context) const;
  void add_classes(const Shared& shared, ValueSet used);
  Term with_value(Term term, Literal literal, Value value);
  bool add_assigned_copies(const Frame& frame);
  Interval put_back(const Frame& frame, Context& context);
  void take_out_again(const Frame& frame);
  void update_probability(Term& term);
  [[nodiscard]] Term untouched(ConstraintId id) const {
    return {{}, problem_.locals[id].probability, id, system_.kind(id)};
  }
  [[nodiscard]] Interval probability_bounds(const Term& term) const;
  [[nodiscard]] double class_roundoffs(const Shared& shared) const;
  [[nodiscard]] bool is_strained(const Term& term) const;

  const Problem& problem_;
  const System& system_;
  StackMap<State> states_;
  PartialAssignment partial_;
  std::vector<Neighbour> neighbours_;
  std::vector<Contact> contacts_;
  std::vector<Shared> shared_;
  std::vector<ValueClass> classes_;
  std::vector<MixturePart> parts_;
  LeafRule leaves_;
  Policy policy_ = Policy::assign_at_once;
  ConstraintId limit_ = 0;
};

}  // namespace lllcount
