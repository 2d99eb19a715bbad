// assume -> simplify -> find a route for each part -> draw.

#include "queries/sample/sample.hpp"

#include "model/multiplier.hpp"
#include "model/total_weight.hpp"
#include "preprocess/assumed.hpp"
#include "preprocess/simplify.hpp"
#include "runtime/callbacks.hpp"
#include "samplers/dispenser.hpp"

namespace lllcount {
namespace {

// Keeps the report current.
void draw_all(Assumed& assumed, const samplers::Demand& demand, const std::function<void(const Draw&)>& take,
              SampleReport& report, Runtime& runtime) {
  const System& system = assumed.system();
  const bool fails = system.counts_failures;
  const bool is_scaled_to_zero = system.multiplier && system.multiplier->logarithm() == -kInfinity;
  if (assumed.is_weightless() || is_scaled_to_zero || total_weight(system.variables, runtime).is_zero()) {
    report = samplers::nothing_to_draw(fails);
    return;
  }
  // A forced value shows in its variable's distribution. Nothing may be deduced from constraints that are to be
  // violated.
  runtime.report("analysing", 0);
  std::atomic<std::uint64_t> oracle_calls = 0;
  const Simplified simplified =
      simplify(system, {.deduce = !fails, .query = {}, .keeps_variables = true}, oracle_calls, runtime);
  if (simplified.contradictory) {
    report = samplers::nothing_to_draw(fails);
    return;
  }
  const samplers::Plan plan = samplers::make_plan(simplified.indexed, fails, demand, runtime);
  report = plan.report;
  if (report.status != SampleStatus::ok) return;

  samplers::Dispenser dispenser(plan, runtime);
  Buffer<Value> assignment(system.variables.size());
  const std::uint64_t between_reports = 4096 / (assignment.size() + 16) + 1;
  for (; report.drawn < demand.count; ++report.drawn) {
    runtime.check_stop();
    if (report.drawn % between_reports == 0) {
      runtime.report("drawing", static_cast<double>(report.drawn) / static_cast<double>(demand.count));
    }
    dispenser.next(assignment, demand.count - report.drawn);
    call_back(take, Draw{assignment, report.exact});
  }
}

}  // namespace

SampleReport sample(const Instance& instance, std::span<const Setting> assumptions, const samplers::Demand& demand,
                    const std::function<void(const Draw&)>& take, Runtime& runtime) {
  if (!take) throw InvalidArgument("the callback that takes the draws is empty");
  Assumed assumed(InstanceAccess::system(instance), assumptions, runtime);
  SampleReport report;
  const auto stop = [&](const char* reason) {
    report.status = SampleStatus::stopped;
    report.reason = reason;
  };
  unwrapping_callbacks([&] {
    try {
      draw_all(assumed, demand, take, report, runtime);
    } catch (const Interrupted& interruption) {
      stop(interruption.what());
    } catch (const std::bad_alloc&) {
      stop("memory ran out");
    }
  });
  return report;
}

SampleReport sample(const Instance& instance, std::uint64_t count, const std::function<void(const Draw&)>& take,
                    const SampleOptions& options) {
  Runtime runtime(options.resources);
  return sample(instance, options.assumptions, {count, options.seed, options.approximate}, take, runtime);
}

}  // namespace lllcount
