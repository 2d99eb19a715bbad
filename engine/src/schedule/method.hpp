// The one shape that every counting method has for the scheduler. queries/count/roster.cpp lists them.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "prepared/prepared.hpp"
#include "runtime/log.hpp"
#include "schedule/bounds.hpp"
#include "schedule/delta_budget.hpp"
#include "schedule/goal.hpp"

namespace lllcount {

// What a method works on and with. All of it outlives the method.
struct MethodContext {
  const Component& component;
  const Problem& problem;
  Target target;     // The component's roots in that problem,
  std::size_t size;  // and their number.
  const Options& options;
  Quantity quantity;
  Bounds& known;
  DeltaBudget& delta;
  Effort& effort;
  Runtime& runtime;

  [[nodiscard]] bool is_alone() const { return options.method != Method::automatic; }
  // To be called with the very number that a bound which may miss is made with.
  void log_delta(std::string_view bound, double own) const {
    log_decision(runtime, "{} may miss with probability {:.9g}", bound, own);
  }
};

using Turn = ExactOutcome;

class CountingMethod {
 public:
  CountingMethod() = default;
  CountingMethod(const CountingMethod&) = delete;
  CountingMethod& operator=(const CountingMethod&) = delete;
  virtual ~CountingMethod() = default;

  // The steps that the goal is likely to take; infinite if the method promises nothing. It takes no time to answer.
  // A method that does not know yet is hopeful, and knows better after a turn.
  [[nodiscard]] virtual double cost(const Goal& goal) const = 0;

  // One turn: works towards the goal for about `steps` at most, and says how many it took. What it finds goes into the
  // context's bounds, also on a stop. Only the exact method finishes components, and says so in the other fields.
  virtual Turn work(const Goal& goal, double steps) = 0;

  // Why it has not reached the goal, in words for people.
  [[nodiscard]] virtual std::string obstacle(const Figures& figures) const = 0;
};

// One line of the roster.
struct MethodEntry {
  std::string_view name;
  Method method;  // The public name that selects it.
  std::function<std::unique_ptr<CountingMethod>(const MethodContext&)> make;
  bool samples;     // Its bounds may miss.
  double patience;  // A multiple of the scheduler's.
  // A forecast can be far too gloomy, so a method keeps these shares of the budget while others lead: while one of
  // them promises the goal, and while none does.
  double reserve;
  double reserve_in_need;
  // It ends all work on what it finishes, and no forecast foretells that well. So it also gets a share of what the
  // goal is expected to cost, before that is spent.
  bool finishes = false;
};

}  // namespace lllcount
