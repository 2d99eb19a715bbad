/// The probability of each value of a variable among the assignments that are counted.
#pragma once

#include <lllcount/instance.hpp>
#include <lllcount/options.hpp>
#include <lllcount/result.hpp>
#include <vector>

namespace lllcount {

/// The probabilities of one variable's values.
struct VariableMarginal {
  Variable variable = 0;         ///< Which variable.
  std::vector<Estimate> values;  ///< One for each of its values.
};

/// The answer of variable_marginal() and variable_marginals(). Here `epsilon_reached` is the largest absolute error
/// that the bounds allow, and probabilistic bounds hold all together with probability at least 1 - delta.
struct VariableMarginals : Report {
  std::vector<VariableMarginal> variables;  ///< Those that were asked about, in rising order.
};

/// The share of the count's total weight that each value of `variable` has: its probability among the solutions, or
/// among the other assignments if `instance` counts failures. Epsilon is absolute, and `quantity` is ignored.
///
/// If it finds that nothing is counted, the status is `unknown`. It ends and throws as count() does.
[[nodiscard]] VariableMarginals variable_marginal(const Instance& instance, Variable variable,
                                                  const Options& options = {});

/// The same for every variable, at far less than the cost of a count for each. A stop that comes before millions of
/// values are listed leaves the list empty.
[[nodiscard]] VariableMarginals variable_marginals(const Instance& instance, const Options& options = {});

}  // namespace lllcount
