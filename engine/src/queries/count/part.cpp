#include "queries/count/part.hpp"

#include "methods/two_tree/plan.hpp"
#include "schedule/tuning.hpp"

namespace lllcount {

double Seat::price(const Goal& goal) const {
  using namespace tuning::scheduler;
  const double cost = contender->cost(goal);
  return wasted + (entry->samples ? kSamplingMarkup * cost + kSamplingToll : cost);
}

Part::Part(const Job& job, Target components, Bounds& knowledge, DeltaBudget& risk, Effort& effort, Runtime& runtime)
    : target(std::move(components)),
      context{job, target, target.count_roots(job.problem), knowledge, risk, effort, runtime},
      budget(tuning::scheduler::kFirstBudget.at(context.size)) {
  for (const Entry& entry : roster()) {
    if (!context.is_alone() || entry.method == job.options.method) seats.push_back({&entry, entry.make(context)});
  }
  if (seats.empty()) throw InvalidArgument("unknown method");
}

Seat* Part::cheapest(const Goal& goal, double steps) {
  Seat* best = nullptr;
  for (Seat& seat : seats) {
    if (is_barred(seat)) continue;
    if (seat.entry->samples && steps <= tuning::scheduler::kSamplingToll) continue;  // Spares it a first forecast.
    const double price = seat.price(goal);
    if (price >= steps) continue;
    best = &seat;
    steps = price;
  }
  return best;
}

bool Part::is_promised(const Goal& goal, double patience) const {
  return std::ranges::any_of(
      seats, [&](const Seat& seat) { return !is_barred(seat) && seat.price(goal) < seat.entry->patience * patience; });
}

std::vector<Target> split_by_method(const Problem& problem, const Target& target, Runtime& runtime) {
  if (target.is_empty()) return {};
  if (problem.components.size() == 1 || target.size() == 1) return {target};
  const auto has_oracle = [&](ComponentId id) { return problem.components[id].has_oracle; };
  const auto is_light = [&](ComponentId id) { return SamplePlan::suits(problem, problem.components[id]); };
  const Target oracles = target.where(problem, has_oracle, runtime);
  const Target others = target.without(oracles);
  const Target light = others.where(problem, is_light, runtime);
  std::vector<Target> parts{oracles, light, others.without(light)};
  std::erase_if(parts, [](const Target& part) { return part.is_empty(); });
  return parts;
}

}  // namespace lllcount
