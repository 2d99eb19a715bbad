// Exact counting along tree decompositions, and by branching where those are too wide.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "base/neg_log.hpp"
#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// The probability of an event and of its complement. Neither is found by subtraction, so both keep their precision.
struct ExactProbability {
  ExtendedFloat happens;
  ExtendedFloat fails;
  double roundoffs = 0;  // A bound on the relative error of each, which includes that of the variables' probabilities.

  // Bounds on -ln(happens).
  [[nodiscard]] NegLog neg_log() const;
};

// The assignments of the variables that occur in some constraints, over the values whose weight is not zero.
struct ExactCount {
  mpz_class solutions;
  mpz_class assignments;
};

struct ExactForecast {
  std::optional<unsigned> width;  // Of the narrowest elimination found within the budget that fits a key.
  // For a path, from a trial. For a tree, an estimate from above: where constraints rule out most rows, as in circuits,
  // the count can be a thousand times cheaper. Infinite if unknown; branching may still be quick then.
  double steps = kInfinity;
};

// Counts parts of a system. One counter serves one caller at a time, and reuses its memory between calls; a call's cost
// does not grow with the rest of the system. No constraint may be opaque or name a variable twice.
//
// A call gives up, with no value, past `budget` steps, or if its open branches would
// take more than a gibibyte. Its value and its steps depend only on the listed constraints, in their order, up to a
// renaming of the variables; but where memory for a table is refused, it goes another way. It throws Interrupted on a
// stop.
class ExactCounter {
 public:
  static constexpr std::size_t kDefaultCacheBytes = std::size_t{128} << 20U;

  // The component cache lasts for one call. Its size changes a call's steps, so repeatable callers keep it fixed.
  explicit ExactCounter(const Runtime& runtime, std::size_t cache_bytes = kDefaultCacheBytes);
  // This one also spreads a long call over the runtime's threads, with the same value and steps, and reports progress.
  explicit ExactCounter(Runtime& runtime, std::size_t cache_bytes = kDefaultCacheBytes);
  ExactCounter(const ExactCounter&) = delete;
  ExactCounter& operator=(const ExactCounter&) = delete;
  ~ExactCounter();

  // The event that all of `violated` are violated and all of `holding` hold.
  std::optional<ExactProbability> probability(const System& system, std::span<const ConstraintId> violated,
                                              std::span<const ConstraintId> holding, double budget);

  // The assignments under which all of `holding` hold.
  std::optional<ExactCount> count(const System& system, std::span<const ConstraintId> holding, double budget);

  // What count() would cost if the values look equally likely, and else probability().
  ExactForecast forecast(const System& system, std::span<const ConstraintId> holding, double budget);

  // The steps of the last call.
  [[nodiscard]] double steps() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace lllcount
