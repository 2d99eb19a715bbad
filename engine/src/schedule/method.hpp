// The one shape that every method has for the scheduler.
#pragma once

#include <functional>
#include <lllcount/result.hpp>
#include <memory>
#include <string>

#include "lll/target.hpp"
#include "schedule/bounds.hpp"
#include "schedule/delta_budget.hpp"

namespace lllcount {

struct ExpansionCache;
class ExactPass;

// What the methods of one call share.
struct Job {
  const Problem& problem;
  const Options& options;
  Quantity quantity;
  ExactPass& exact;
  std::function<void(double budget)> tighten_load;  // Changes `problem`; may do nothing.
  std::function<ExpansionCache&()> memory;          // Built on the first call.
};

// One part of the problem, as a method gets it. All of it outlives the method.
struct MethodContext {
  const Job& job;
  const Target& target;
  std::size_t size;  // Its roots.
  Bounds& known;
  DeltaBudget& risk;
  Effort& effort;
  Runtime& runtime;

  [[nodiscard]] bool is_alone() const { return job.options.method != Method::automatic; }
};

struct Turn {
  double steps = 0;
  Target finished = {};  // Components that need no more work, and their negative log probability.
  NegLog neg_log = {};
};

class CountingMethod {
 public:
  CountingMethod() = default;
  CountingMethod(const CountingMethod&) = delete;
  CountingMethod& operator=(const CountingMethod&) = delete;
  virtual ~CountingMethod() = default;

  // The steps that the goal is likely to take; infinite if the method promises nothing. It takes no time to answer.
  // A method that does not know yet is hopeful, and knows better after a turn.
  [[nodiscard]] virtual double cost(const Goal& goal) const = 0;

  // Works towards the goal for about `steps` at most. What it finds goes into the context's bounds, also on a stop.
  virtual Turn work(const Goal& goal, double steps) = 0;

  // Why it has not reached the goal, in words for people.
  [[nodiscard]] virtual std::string obstacle(const Figures& figures) const = 0;
};

}  // namespace lllcount
