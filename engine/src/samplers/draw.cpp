#include "samplers/draw.hpp"

#include "samplers/dispenser.hpp"

namespace lllcount::samplers {

void draw(const Component& scope, const Demand& demand, const std::function<bool(std::span<const Value>)>& take,
          SampleReport& report) {
  const SamplingPlan plan = make_plan(scope, demand);
  report = plan.report;
  if (report.status != SampleStatus::ok) return;

  Runtime& runtime = scope.prepared().runtime();
  Dispenser dispenser(plan, runtime);
  Buffer<Value> assignment(scope.prepared().system().variables.size());
  const std::uint64_t between_reports = 4096 / (assignment.size() + 16) + 1;
  for (bool wants_more = true; wants_more && report.drawn < demand.count; ++report.drawn) {
    runtime.check_stop();
    if (report.drawn % between_reports == 0) {
      runtime.report("drawing", static_cast<double>(report.drawn) / static_cast<double>(demand.count));
    }
    dispenser.next(assignment, demand.count - report.drawn);
    wants_more = take(assignment);
  }
}

}  // namespace lllcount::samplers
