/// What the library answers. P is the probability that no constraint is violated.
#pragma once

#include <cstddef>
#include <cstdint>
#include <lllcount/options.hpp>
#include <optional>
#include <string>
#include <vector>

namespace lllcount {

/// Whether the accuracy asked for was reached.
enum class Status {
  ok,       ///< It was.
  partial,  ///< The bounds are valid but wider than asked.
  unknown   ///< No method applied, or none got anywhere; the bounds are valid but say little.
};

/// How far the bounds can be trusted, from the strongest to the weakest.
enum class Guarantee {
  exact,          ///< They always hold, and differ by rounding alone.
  certified,      ///< They always hold.
  probabilistic,  ///< They hold with probability at least 1 - delta.
  none            ///< The estimate is unproved. The bounds still hold.
};

/// A value and its bounds. A logarithm of zero is minus infinity.
struct Estimate {
  double estimate = 0;  ///< The best single value.
  double lower = 0;     ///< At most the true value.
  double upper = 0;     ///< At least the true value.
};

/// The shape of an instance. All but the two sizes describe it after simplification.
struct Figures {
  std::size_t variables = 0;     ///< As given.
  std::size_t constraints = 0;   ///< As given.
  std::size_t components = 0;    ///< Groups of constraints that share no variable with each other.
  double max_violation = 0;      ///< p: the largest probability that one constraint is violated.
  std::size_t max_degree = 0;    ///< D: the most constraints that share a variable with one.
  double condition = 0;          ///< 4 e p (D + 1)^2. The published methods need at most 1.
  double load = 0;               ///< The largest sum of violation probabilities within distance 2 of one constraint.
  double mass = 0;               ///< The sum of all violation probabilities.
  bool degree_is_bound = false;  ///< `max_degree` and `condition` are upper bounds: the exact ones cost too much.
  bool load_is_bound = false;    ///< `load` is an upper bound, for the same reason.
};

/// The effort that a call took. The cache's counts and the times vary between runs.
struct Effort {
  std::uint64_t samples = 0;       ///< Draws: of a marginal's estimator, of an assignment, or of an annealing run.
  std::uint64_t terms = 0;         ///< Terms that the deterministic method expanded or took from the cache.
  std::uint64_t cache_hits = 0;    ///< Look-ups that the memo cache answered.
  std::uint64_t cache_misses = 0;  ///< Look-ups that it did not.
  std::uint64_t oracle_calls = 0;  ///< Calls of your Oracle callbacks.
  double analyze_seconds = 0;      ///< Wall time of simplification and analysis.
  double count_seconds = 0;        ///< Wall time of the methods.
};

/// What every answer says about itself.
struct Report {
  Status status = Status::unknown;        ///< Whether the accuracy was reached.
  Guarantee guarantee = Guarantee::none;  ///< The weakest guarantee of any part.
  Method method = Method::automatic;      ///< The method behind that guarantee; `automatic` if none answered.
  std::string reason;                     ///< Why the status is not `ok`, for people.
  double epsilon_reached = 1;  ///< The relative error that the bounds support; 1 if none, 0 with `exact_count`.
  bool rests_on_stated_bounds = false;  ///< The guarantee assumes the bounds stated in Instance::add_oracle.
  unsigned threads = 1;                 ///< The threads that were available.
  Figures figures;                      ///< The instance's shape, as far as it was analysed.
  Effort effort;                        ///< What the call took.
  bool estimate_is_proved = false;      ///< If not, the estimate is only the best guess between the bounds.
  std::string note = {};  ///< What else people should know of an `ok` answer: that a sampler has missed. Mostly empty.
};

/// The answer of count().
struct Result : Report {
  Quantity quantity = Quantity::solutions;  ///< What epsilon is relative to.
  Estimate ln_probability;                  ///< ln P.
  Estimate failure_probability;             ///< 1 - P.
  Estimate log10_failure_probability;       ///< log10 (1 - P), which has the range that a double lacks.
  /// log10 of the total weight of the solutions, or of the other assignments if the instance counts failures.
  Estimate log10_count;
  std::optional<std::string> exact_count;  ///< That count in decimal, if it is exact and every weight is 1.
  std::optional<bool> count_is_positive;   ///< Whether that count is above zero, if this is proved.
};

/// The answer of marginal().
struct Marginal : Report {
  Estimate probability;        ///< The probability that the constraint is violated, given that all the others hold.
  Estimate log10_probability;  ///< Its logarithm.
};

/// Whether one method can count an instance.
struct Verdict {
  Method method = Method::automatic;  ///< The method.
  bool applies = false;               ///< Whether it can be expected to answer.
  std::string explanation;            ///< Why, in plain words.
};

/// A constraint that stands in the way of the approximate methods.
struct Obstacle {
  std::size_t constraint = 0;   ///< Its number, from 0.
  double violation_chance = 0;  ///< The probability that it is violated, after simplification.
  double neighbour_mass = 0;  ///< At least the sum of that probability over the constraints it shares a variable with.
};

/// The answer of inspect().
struct Inspection {
  Figures figures;                  ///< The instance's shape.
  bool has_witness = false;         ///< Whether the local lemma proves that a solution exists.
  std::vector<Verdict> verdicts;    ///< One for each named method.
  std::vector<Obstacle> obstacles;  ///< The worst few, worst first; none if `randomized` applies.
  /// The width of the narrowest elimination order that a short search found. Exact counting is exponential in it.
  std::optional<unsigned> elimination_width = {};
};

}  // namespace lllcount
