// Some components that are worked on together, and the methods that contend for them.
#pragma once

#include <optional>
#include <vector>

#include "queries/count/roster.hpp"

namespace lllcount {

struct Seat {
  const Entry* entry;
  std::unique_ptr<CountingMethod> contender;
  double offered = 0;  // The most steps that it was given for a turn.
  double wasted = 0;   // The steps that it has led since it last narrowed the bounds.

  // Its cost, raised where its bounds may miss and where its promises have been empty.
  [[nodiscard]] double price(const Goal& goal) const;
};

struct Part {
  Part(const Job& job, Target components, Bounds& knowledge, DeltaBudget& risk, Effort& effort, Runtime& runtime);
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;

  // Once a sampler has missed, no sample is heeded.
  [[nodiscard]] bool is_barred(const Seat& seat) const { return seat.entry->samples && context.known.has_missed(); }
  // The method with the lowest price for the goal, if that is at most `steps`.
  Seat* cheapest(const Goal& goal, double steps);

  // Whether some method expects to reach the goal within its multiple of `patience`.
  [[nodiscard]] bool is_promised(const Goal& goal, double patience) const;

  Target target;
  MethodContext context;
  std::vector<Seat> seats;
  double budget;
  double spent = 0;
};

// Splits a target where different methods suit: components with large oracles, with a low load, and the rest.
std::vector<Target> split_by_method(const Problem& problem, const Target& target, Runtime& runtime);

}  // namespace lllcount
