// Cutting an instance into parts, and finding a route for each.
#pragma once

#include <deque>
#include <lllcount/sample.hpp>
#include <vector>

#include "samplers/route.hpp"

namespace lllcount::samplers {

struct Plan {
  SampleReport report;        // So far. Unless its status is `ok`, nothing else here is meaningful.
  std::deque<Order> orders;   // Routes refer to them.
  std::vector<Route> routes;  // One for each order. Together they hold every variable once.
};

SampleReport nothing_to_draw(bool fails);

// `simplified` is as simplify() leaves it. It and the runtime must outlive the plan.
Plan make_plan(const Indexed& simplified, bool fails, const Demand& demand, Runtime& runtime);

}  // namespace lllcount::samplers
