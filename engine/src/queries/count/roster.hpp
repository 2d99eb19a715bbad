// The methods that the scheduler can call on. This is the one place that knows them all.
#pragma once

#include <span>

#include "schedule/method.hpp"

namespace lllcount {

struct Entry {
  Method method;
  std::unique_ptr<CountingMethod> (*make)(const MethodContext& context);
  bool samples;     // Its bounds may miss.
  double patience;  // A multiple of the scheduler's.
  // A forecast can be far too gloomy, so a method keeps these shares of the budget while others lead: while one of
  // them promises the goal, and while none does.
  double reserve;
  double reserve_in_need;
};

// Of two methods with one price, the earlier leads.
std::span<const Entry> roster();

}  // namespace lllcount
