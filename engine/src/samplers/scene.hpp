// What a repair works on: an assignment, the constraints that are asserted, and values assigned to a few variables.
#pragma once

#include <array>
#include <vector>

#include "model/residual.hpp"
#include "samplers/caps.hpp"

namespace lllcount::samplers {

// Ends a repair that has used up its steps or its depth.
struct Overrun {};

// Each assigned variable has an assigned value and the assignment's own, which may differ.
class Scene {
 public:
  enum class Side : std::uint8_t { assigned, own };

  struct Mark {
    std::uint32_t partial = 0;
    std::size_t switches = 0;
  };
  struct Limits {
    double steps = kInfinity;
    unsigned depth = 0;
  };

  // Counts one level of recursion while it lives.
  class Level {
   public:
    explicit Level(Scene& scene);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --scene_.depth_; }

   private:
    Scene& scene_;
  };

  Scene(const Indexed& indexed, const Caps& caps, Limits limits, const Runtime& runtime)
      : indexed_(indexed), caps_(caps), limits_(limits), runtime_(runtime) {}

  // With no constraint asserted and no variable assigned.
  void start(std::span<Value> assignment);

  [[nodiscard]] const System& system() const { return indexed_.system(); }
  [[nodiscard]] std::span<Value> assignment() const { return assignment_; }
  [[nodiscard]] double steps() const { return steps_; }
  // Throws Overrun past the limit, and Interrupted on a stop.
  void charge(double steps);

  // The probability of a violation given one side's values of the assigned variables, as probability_left() has it. For
  // an oracle with open variables it is kOracleSlack times a bound.
  double probability(ConstraintId id, Side side = Side::assigned);
  [[nodiscard]] double cap(ConstraintId id) const { return caps_.of(id); }
  bool assignment_violates(ConstraintId id);

  [[nodiscard]] bool is_open(Variable variable) const { return !sides_[0].values.contains(variable); }
  [[nodiscard]] std::vector<Variable> open_variables(ConstraintId id) const;
  void assign(Variable variable, Value value);
  [[nodiscard]] std::vector<Setting> partial_since(Mark mark) const;
  void unassign_to(Mark mark);

  // The asserted constraints on these variables.
  [[nodiscard]] std::vector<ConstraintId> asserted_on(std::span<const Variable> variables);
  // undo_to() leaves the first of these as it is, and takes back the second.
  void set_asserted(ConstraintId id, bool asserted) { is_asserted_[id] = asserted ? 1 : 0; }
  void switch_over(ConstraintId id) {
    is_asserted_[id] ^= 1U;
    switches_.push_back(id);
  }
  // No later undo_to() takes back those so far.
  void keep_switches() { switches_.clear(); }

  [[nodiscard]] Mark mark() const { return {sides_[0].values.size(), switches_.size()}; }
  void undo_to(Mark mark);

 private:
  double oracle_probability(ConstraintId id, PartialAssignment& partial);

  const Indexed& indexed_;
  const Caps& caps_;
  Limits limits_;
  const Runtime& runtime_;
  std::span<Value> assignment_;
  std::vector<std::uint8_t> is_asserted_;
  std::vector<ConstraintId> switches_;
  std::array<PartialAssignment, 2> sides_;
  StackSet seen_;
  std::vector<Value> values_;
  double steps_ = 0;
  double next_check_ = 0;
  unsigned depth_ = 0;
};

}  // namespace lllcount::samplers
