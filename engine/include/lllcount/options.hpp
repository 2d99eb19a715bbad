/// What to compute, how exactly, and within which limits.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <lllcount/instance.hpp>
#include <optional>
#include <stop_token>
#include <string_view>
#include <vector>

namespace lllcount {

/// How to count. A named method is the only one used after simplification.
enum class Method {
  automatic,            ///< Whichever methods promise the narrowest bounds soonest.
  randomized,           ///< Sampling; right with probability 1 - delta. Needs a low load.
  deterministic,        ///< An interval that always holds.
  exact,                ///< Component splitting with caching; exponential in the worst case.
  paper_randomized,     ///< The randomized algorithm as published. Slow; a baseline.
  paper_deterministic,  ///< The deterministic algorithm as published. Slow; a baseline.
  annealing,  ///< Two-way annealing; right with probability 1 - delta. For sparse instances past the local lemma.
  plain       ///< Direct or Karp-Luby sampling; right with probability 1 - delta. For likely events, and any DNF.
};

/// What epsilon is relative to. P is the probability that no constraint is violated.
enum class Quantity {
  solutions,  ///< P, and with it the number of solutions.
  failure     ///< 1 - P.
};

/// How far a call has come.
struct Progress {
  std::string_view stage;  ///< A few words for people; valid during the callback only.
  double fraction = 0;     ///< The finished share of this stage, from 0 to 1.
};

/// The resources of one call.
struct Resources {
  /// The most threads to use. 0 means one for each core that the process may use, or the caller's oneTBB arena if
  /// it works in one. More threads than cores need a tbb::global_control of your own, and stop at four a core.
  unsigned threads = 0;
  /// Ends the call this long after it began.
  std::optional<std::chrono::duration<double>> time_limit = {};
  /// Ends the call when a stop is requested.
  std::stop_token stop = {};
  /// Called now and then from any of the call's threads, never from two at once.
  std::function<void(const Progress&)> on_progress = {};
  /// Gets a line for each decision: what was simplified, which method ran, its cost, and the bounds after it. It is
  /// called as `on_progress` is. The lines are for people, and their wording may change.
  std::function<void(std::string_view)> on_decision = {};
};

/// The parameters of a count. Its result depends on neither `resources.threads` nor `cache_bytes`.
struct Options {
  double epsilon = 0.1;                   ///< The estimate is to lie within 1 +- epsilon times the truth; in (0, 1).
  double delta = 0.05;                    ///< The probability that a randomized result misses that; in [1e-300, 1).
  std::uint64_t seed = 1;                 ///< Different seeds give independent runs.
  Method method = Method::automatic;      ///< How to count.
  std::optional<Quantity> quantity = {};  ///< By default `failure` if the instance counts failures, else `solutions`.
  std::size_t cache_bytes = std::size_t{256} << 20U;  ///< The size of the memo cache; 0 turns it off.
  std::optional<std::uint64_t> paper_samples = {};    ///< Replaces paper_randomized's samples for each marginal.
  std::optional<unsigned> paper_budget = {};          ///< Replaces paper_deterministic's truncation budget.
  Resources resources = {};                           ///< Threads, limits and progress.
  std::vector<Setting> assumptions = {};              ///< Only the assignments that agree with these are counted.
};

}  // namespace lllcount
