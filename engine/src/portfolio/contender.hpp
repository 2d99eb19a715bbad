// The one shape that every method has for the scheduler.
#pragma once

#include <functional>
#include <lllcount/result.hpp>
#include <memory>
#include <string>

#include "analysis/target.hpp"
#include "portfolio/knowledge.hpp"
#include "portfolio/risk.hpp"

namespace lllcount {

struct Memory;
class ExactPass;

// What the methods of one call share.
struct Job {
  const Problem& problem;
  const Options& options;
  Quantity quantity;
  ExactPass& exact;
  std::function<void(double budget)> tighten_load;  // Changes `problem`; may do nothing.
  std::function<Memory&()> memory;                  // Built on the first call.
};

// One part of the problem, as a method gets it. All of it outlives the method.
struct Brief {
  const Job& job;
  const Target& target;
  std::size_t size;  // Its roots.
  Knowledge& known;
  Risk& risk;
  Effort& effort;
  Runtime& runtime;

  [[nodiscard]] bool is_alone() const { return job.options.method != Method::automatic; }
};

struct Turn {
  double steps = 0;
  Target finished = {};  // Components that need no more work, and their hazard.
  Hazard hazard = {};
};

class Contender {
 public:
  Contender() = default;
  Contender(const Contender&) = delete;
  Contender& operator=(const Contender&) = delete;
  virtual ~Contender() = default;

  // The steps that the goal is likely to take; infinite if the method promises nothing. It takes no time to answer.
  // A method that does not know yet is hopeful, and knows better after a turn.
  [[nodiscard]] virtual double cost(const Goal& goal) const = 0;

  // Works towards the goal for about `steps` at most. What it finds goes into the brief's knowledge, also on a stop.
  virtual Turn work(const Goal& goal, double steps) = 0;

  // Why it has not reached the goal, in words for people.
  [[nodiscard]] virtual std::string obstacle(const Figures& figures) const = 0;
};

}  // namespace lllcount
