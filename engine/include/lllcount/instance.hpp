/// Building a constraint system in code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace lllcount {

struct System;

/// A variable's number, from 0.
using Variable = std::uint32_t;

/// A value of a variable, from 0. For a Boolean variable 0 is false and 1 is true.
using Value = std::uint32_t;

/// The statement "`variable` takes `value`".
struct Setting {
  Variable variable;  ///< Which variable.
  Value value;        ///< Which of its values.
};

/// A constraint of your own. It gets the values of its scope, in the scope's order, and returns true if it holds.
///
/// It is called from several threads at once, in no fixed order, and must give the same answer for the same values.
/// The span is valid during the call only. An exception that it throws ends the count and reaches the caller intact.
using Oracle = std::function<bool(std::span<const Value>)>;

/// `holds`, in a form whose copies are known to be one function. Constraints that are given these copies, and whose
/// scopes have the same domain sizes in the same order, are enumerated once for all. A plain function needs no such
/// help; a lambda or another function object does.
[[nodiscard]] Oracle shared_oracle(Oracle holds);

/// Independent weighted variables and constraints on them.
///
/// Each function that adds a constraint returns the constraint's number, from 0. A bad argument (an unknown or
/// repeated variable, a value outside its domain, a bad weight, a size past a limit) throws InvalidArgument and
/// changes nothing. Any number of counts may read one instance at once while nobody changes it.
class Instance {
 public:
  /// An instance with no variables and no constraints.
  Instance();
  /// Copies are independent of each other.
  Instance(const Instance& other);
  /// Leaves `other` fit only for assignment and destruction.
  Instance(Instance&& other) noexcept;
  /// Replaces this instance by a copy of `other`.
  Instance& operator=(const Instance& other);
  /// Leaves `other` fit only for assignment and destruction.
  Instance& operator=(Instance&& other) noexcept;
  ~Instance();

  /// Adds `count` variables with the values 0 to `domain_size` - 1, each of weight 1. Returns the first of them.
  Variable add_variables(std::size_t count, std::size_t domain_size = 2);

  /// Gives each value of `variable` a weight: finite and not negative. They need not add up to 1.
  void set_weights(Variable variable, const std::vector<double>& weights);

  /// The same for many variables of one domain size. `rows` holds the weights of one after those of another. An error
  /// names the row, from 0.
  void set_weight_rows(std::span<const Variable> variables, std::span<const double> rows);

  /// A clause over Boolean variables, as in DIMACS: k stands for "variable k - 1 is true" and -k for its negation.
  /// Repeated and opposite literals are allowed; the empty clause never holds.
  std::size_t add_clause(const std::vector<int>& literals);

  /// Many clauses, with a 0 after each. Returns the number of the first.
  std::size_t add_clauses(std::span<const int> literals);

  /// Not all of `settings` at once.
  std::size_t forbid(const std::vector<Setting>& settings);

  /// The variables of `scope` take none of the `tuples`, each of which has one value a variable.
  std::size_t forbid_tuples(const std::vector<Variable>& scope, const std::vector<std::vector<Value>>& tuples);

  /// The variables of `scope` do not all take the same value.
  std::size_t not_all_equal(const std::vector<Variable>& scope);

  /// At most `bound` of `settings` are true.
  std::size_t at_most(std::size_t bound, const std::vector<Setting>& settings);

  /// The values of `scope` add up to at most `bound`.
  std::size_t sum_at_most(std::size_t bound, const std::vector<Variable>& scope);

  /// `holds` accepts the values of `scope`.
  ///
  /// A scope with at most 2^16 assignments (2^22 if no bound is stated) is enumerated, and every method applies.
  /// A larger one needs `violation_bound`, an upper bound in (0, 1) on the probability that `holds` returns false. Only
  /// the randomized methods then apply, and Result::rests_on_stated_bounds is set.
  std::size_t add_oracle(const std::vector<Variable>& scope, Oracle holds,
                         std::optional<double> violation_bound = std::nullopt);

  /// Makes room for so many more constraints, whose scopes have so many variables in all. That only saves time.
  void reserve(std::size_t constraints, std::size_t scope_sizes);

  /// Removes all but the first `count` constraints.
  void truncate(std::size_t count);

  /// Makes this instance count the assignments that violate some constraint, as a DNF does, or undoes that.
  void set_counts_failures(bool counts_failures);

  /// Whether the count is of the assignments that violate some constraint.
  [[nodiscard]] bool counts_failures() const;

  /// Whether some weight differs from 1, or the file multiplies the count by a number that is not whole.
  [[nodiscard]] bool weighted() const;

  /// The Model Counting Competition's name for this count: "mc", "wmc", "pmc" or "pwmc". It is the type that the file
  /// declares, as far as that is true of what is counted.
  [[nodiscard]] std::string_view competition_type() const;

  /// The name of the top event if this instance was read from a fault tree, or else nothing. Like the next, it holds
  /// the file's own bytes, and is valid until this instance is assigned to or destroyed.
  [[nodiscard]] std::string_view top_event() const;

  /// The name that the file gives `variable`, a fault tree's basic event, or nothing.
  [[nodiscard]] std::string_view variable_name(Variable variable) const;

  /// The number of variables.
  [[nodiscard]] std::size_t variable_count() const;

  /// The number of values that `variable` has.
  [[nodiscard]] std::size_t domain_size(Variable variable) const;

  /// Whether every variable has two values.
  [[nodiscard]] bool is_boolean() const;

  /// The number of constraints.
  [[nodiscard]] std::size_t constraint_count() const;

 private:
  friend struct InstanceAccess;
  std::unique_ptr<System> system_;
};

}  // namespace lllcount
