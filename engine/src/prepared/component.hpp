// What every method works on: constraints that share no variable with the rest of a prepared instance.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "bitslice/network.hpp"
#include "exact/circuit_builder.hpp"
#include "exact/exact.hpp"
#include "lll/target.hpp"
#include "preprocess/reconstruction.hpp"

namespace lllcount {

class Prepared;
struct ExactOutcome;

// A connected component may take its share of `pool` steps, by its size or else half an equal one, and `per_size` more
// for each unit of that.
struct ExactBudget {
  double pool = 0;
  double per_size = 0;
  double most_size = kInfinity;  // Larger ones are not tried,
  double least_per_size = 0;     // nor are those whose share is less.
};

struct Compiled {
  std::shared_ptr<ArithmeticCircuit> circuit;  // On the component's own variables. Null if nothing was finished.
  ExtendedFloat probability = 1;               // Of its event.
  std::vector<ComponentId> unfinished;         // The circuit says nothing of their variables.
  double steps = 0;
};

// The probability that a variable takes a value and the assignment is counted.
struct ExactShare {
  ExtendedFloat probability;
  double roundoffs = 0;
  double steps = 0;
};

// One connected component, or a batch of several that are taken together. It builds each view of itself once, on
// demand, and its copies share those that exist. So only one task may use it until the views that others read are
// built.
//
// It is the one driver of the exact counter (component_exact.cpp). It never repeats a budget that has failed.
class Component {
 public:
  // `ids` rise.
  Component(Prepared& prepared, Buffer<ComponentId> ids);
  // The component of an analysed constraint, of which that constraint's marginal is asked, and not P.
  static Component around(Prepared& prepared, ConstraintId root);
  // Variables that are in no constraint.
  static Component of_free(Prepared& prepared, Buffer<Variable> variables);

  [[nodiscard]] Prepared& prepared() const { return *prepared_; }
  [[nodiscard]] std::span<const ComponentId> ids() const { return ids_; }
  [[nodiscard]] bool is_empty() const { return ids_.empty(); }
  [[nodiscard]] bool is_batch() const { return ids_.size() > 1; }
  // The connected components for which keep(id) is true.
  [[nodiscard]] Component where(const std::function<bool(ComponentId)>& keep) const;

  [[nodiscard]] std::size_t constraint_count() const { return constraints_; }
  // As Prepared::size_of().
  [[nodiscard]] double size() const { return size_; }
  [[nodiscard]] bool has_oracle() const { return has_oracle_; }
  [[nodiscard]] bool has_circuit() const { return has_circuit_; }
  // Whether the assignments that are counted are its failures, and not its solutions.
  [[nodiscard]] bool counts_failures() const;

  // A system of its own, and for each variable its number in the prepared instance. All of that instance is not copied.
  // Otherwise the connected components follow each other.
  [[nodiscard]] const System& system() const { return *own().system; }
  [[nodiscard]] std::span<const Variable> variables() const { return own().variables; }
  [[nodiscard]] const Indexed& indexed() const;
  // Its roots in the analysed problem.
  [[nodiscard]] Target target() const;
  // The bit-sliced layout: of the analysed problem if there is one, and else of system().
  [[nodiscard]] const std::shared_ptr<const bitslice::Network>& sliced(bool sums_out = false) const;
  // The largest bound on the treewidth, and the sum of the steps, that a search of so many steps finds.
  const ExactForecast& forecast(double steps) const;

  // Counts the connected components that fit the budget, in parallel, and keeps nothing of the work. Around a root, it
  // finds -ln(1 - r), where r is the root's marginal.
  [[nodiscard]] ExactOutcome count(const ExactBudget& budget) const;
  // The same, into an arithmetic circuit for the assignments that are counted. For failures with a Boolean circuit
  // among the constraints, the event is that this one is violated.
  [[nodiscard]] Compiled compile(const ExactBudget& budget, const CircuitRules& rules) const;
  // Another window of what was compiled.
  [[nodiscard]] ArithmeticCircuit recompile(const Compiled& compiled, const CircuitRules& rules) const;
  // Whether one of those has run out of memory, so that no budget would do.
  [[nodiscard]] bool is_out_of_room(const CircuitRules& rules) const;
  // For one of its own variables.
  [[nodiscard]] std::optional<ExactShare> count_with(Setting setting, double steps) const;

 private:
  struct Own {
    std::shared_ptr<const System> system;
    Buffer<Variable> variables;
  };

  [[nodiscard]] bool is_all() const;
  [[nodiscard]] const Own& own() const;
  [[nodiscard]] Own cut() const;
  [[nodiscard]] ExactOutcome count_around_root(const ExactBudget& budget) const;
  [[nodiscard]] Compiled compile_with(const std::function<double(ComponentId)>& steps_for,
                                      const CircuitRules& rules) const;
  void prefetch_members(std::span<const ComponentId> coming) const;

  Prepared* prepared_;
  Buffer<ComponentId> ids_;
  std::optional<ConstraintId> root_;
  std::size_t constraints_ = 0;
  double size_ = 0;
  bool has_oracle_ = false;
  bool has_circuit_ = false;

  mutable std::shared_ptr<const Own> own_;
  mutable std::optional<Indexed> indexed_;
  mutable std::array<std::shared_ptr<const bitslice::Network>, 2> sliced_;
  mutable std::optional<ExactForecast> forecast_;
};

struct ExactOutcome {
  double steps = 0;
  std::optional<Component> rest = {};  // If anything was finished, what was not.
  NegLog neg_log = {};                 // Of what was finished,
  Factors solutions = {};              // and its number of solutions, if the count is an integer.
};

}  // namespace lllcount
