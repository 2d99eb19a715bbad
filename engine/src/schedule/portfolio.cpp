#include "schedule/portfolio.hpp"

#include <algorithm>
#include <lllcount/errors.hpp>

#include "schedule/tuning.hpp"

namespace lllcount {
namespace {

MethodContext context_for(const Component& component, const CountRequest& request, Bounds& known, DeltaBudget& delta,
                          Effort& effort) {
  Prepared& prepared = component.prepared();
  Target target = component.target();
  const std::size_t roots = std::min(target.size(), component.constraint_count());
  return {component, prepared.problem(), std::move(target), roots, request.options, request.quantity, known, delta,
          effort,    prepared.runtime()};
}

}  // namespace

Portfolio::Portfolio(Component own, const CountRequest& request, Bounds& known, DeltaBudget& delta, Effort& effort)
    : component(std::move(own)),
      context(context_for(component, request, known, delta, effort)),
      budget(context.runtime.tuning().first_budget.at(context.size)) {
  for (const MethodEntry& entry : request.roster) {
    if (!context.is_alone() || entry.method == request.options.method) bidders.push_back({&entry, entry.make(context)});
  }
  if (bidders.empty()) throw InvalidArgument("unknown method");
}

double Portfolio::price(const Bidder& bidder, const Goal& goal) const {
  const double cost = bidder.method->cost(goal);
  if (!bidder.entry->samples) return bidder.wasted + cost;
  return bidder.wasted + tuning::scheduler::kSamplingMarkup * cost + context.runtime.tuning().sampling_toll;
}

Bidder* Portfolio::cheapest(const Goal& goal, double steps) {
  Bidder* best = nullptr;
  for (Bidder& bidder : bidders) {
    if (is_barred(bidder)) continue;
    if (bidder.entry->samples && steps <= context.runtime.tuning().sampling_toll)
      continue;  // Spares it a first forecast.
    const double own = price(bidder, goal);
    if (own >= steps) continue;
    best = &bidder;
    steps = own;
  }
  return best;
}

bool Portfolio::is_promised(const Goal& goal, double patience) const {
  return std::ranges::any_of(bidders, [&](const Bidder& bidder) {
    return !is_barred(bidder) && price(bidder, goal) < bidder.entry->patience * patience;
  });
}

}  // namespace lllcount
