// One component, and the methods that bid for it.
#pragma once

#include <span>
#include <vector>

#include "schedule/method.hpp"

namespace lllcount {

// What is asked, and of which methods.
struct CountRequest {
  const Options& options;
  Quantity quantity;
  std::span<const MethodEntry> roster;  // Of two methods with one price, the earlier leads.
};

struct Bidder {
  const MethodEntry* entry;
  std::unique_ptr<CountingMethod> method;  // Null once it was refused memory.
  double offered = 0;                      // The most steps that it was given for a turn.
  double wasted = 0;                       // The steps that it has led since it last narrowed the bounds.
};

struct Portfolio {
  Portfolio(Component own, const CountRequest& request, Bounds& known, DeltaBudget& delta, Effort& effort);
  Portfolio(const Portfolio&) = delete;
  Portfolio& operator=(const Portfolio&) = delete;
  ~Portfolio() = default;

  // Once a sampler has missed, no sample is heeded.
  [[nodiscard]] bool is_barred(const Bidder& bidder) const {
    return !bidder.method || (bidder.entry->samples && context.known.has_missed());
  }
  // A method's cost, raised where its bounds may miss and where its promises have been empty.
  [[nodiscard]] double price(const Bidder& bidder, const Goal& goal) const;
  // The method with the lowest price for the goal, if that is at most `steps`.
  Bidder* cheapest(const Goal& goal, double steps);
  // Whether some method expects to reach the goal within its multiple of `patience`.
  [[nodiscard]] bool is_promised(const Goal& goal, double patience) const;

  Component component;
  MethodContext context;
  std::vector<Bidder> bidders;
  double budget;
  double spent = 0;
  double spent_on_bounds = 0;  // By the methods that finish nothing.
  double momentum = 0;         // The steps with which most of an earlier, larger part was finished.
};

}  // namespace lllcount
