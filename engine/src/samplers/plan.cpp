#include "samplers/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "prepared/tuning.hpp"
#include "runtime/log.hpp"
#include "runtime/stop_poll.hpp"
#include "samplers/chooser.hpp"

namespace lllcount::samplers {
namespace {

class Planner {
 public:
  Planner(const Component& scope, const Demand& demand)
      : scope_(scope), prepared_(scope.prepared()), demand_(demand), runtime_(prepared_.runtime()) {}

  SamplingPlan run() && {
    std::vector<Component> components =
        scope_.is_batch() || scope_.is_empty() ? prepared_.in_batches(scope_.ids()) : std::vector{scope_};
    choose_for(compile_batches(std::move(components)));
    if (is_ok()) add_free_variables();
    return std::move(plan_);
  }

 private:
  [[nodiscard]] bool is_ok() const { return plan_.report.status == SampleStatus::ok; }

  const Request& add_request(Component component) {
    const auto variables = static_cast<double>(prepared_.system().variables.size());
    const double most = std::clamp(std::floor(tuning::kValuesPerTask / (variables + 1)), 64.0, tuning::kMostPerTask);
    return plan_.requests.emplace_back(Request{std::move(component), demand_, plan_.requests.size(),
                                               std::clamp(static_cast<double>(demand_.count), 1.0, most)});
  }

  // Returns the connected components that are left.
  std::vector<Component> compile_batches(std::vector<Component> components) {
    std::vector<Component> left;
    for (Component& component : components) {
      component.is_batch() ? (void)add_request(std::move(component)) : left.push_back(std::move(component));
    }
    const bool may_compile = demand_.only.empty() || demand_.only == "descent";
    const ExactBudget budget{.per_size = may_compile ? lllcount::tuning::exact::kTinyPerSize : 0};
    std::vector<Attempt> findings(plan_.requests.size());
    std::vector<std::vector<ComponentId>> unfinished(findings.size());
    runtime_.for_each(findings.size(), [&](std::size_t index) {
      runtime_.report("compiling", static_cast<double>(index) / static_cast<double>(findings.size()));
      Compiled compiled = plan_.requests[index].component.compile(budget, rules_for_draws(runtime_));
      unfinished[index] = compiled.unfinished;
      findings[index] = top_down_sampler(plan_.requests[index], compiled);
    });
    if (!findings.empty()) log_decision(runtime_, "compiled {} batches of tiny components", findings.size());
    for (std::size_t index = 0; index < findings.size(); ++index) {
      if (findings[index].is_impossible) note_impossible();
      if (findings[index].sampler) add_sampler(plan_.requests[index], std::move(*findings[index].sampler));
      for (const ComponentId id : unfinished[index]) left.emplace_back(prepared_, Buffer<ComponentId>{id});
    }
    return is_ok() ? std::move(left) : std::vector<Component>();
  }

  void choose_for(std::vector<Component> components) {
    const std::size_t first = plan_.requests.size();
    for (Component& component : components) add_request(std::move(component));
    std::vector<std::unique_ptr<Chooser>> choosers(components.size());
    std::atomic<std::size_t> begun = 0;
    runtime_.for_each(choosers.size(), [&](std::size_t index) {
      runtime_.report("choosing routes", static_cast<double>(begun++) / static_cast<double>(choosers.size()));
      const Request& request = plan_.requests[first + index];
      choosers[index] = std::make_unique<Chooser>(request, runtime_);
      choosers[index]->run(tuning::kSideBySide.at(request.component.constraint_count()));
    });
    if (std::ranges::any_of(choosers, [](const auto& chooser) { return chooser->best().is_impossible; }))
      note_impossible();
    for (std::size_t index = 0; index < choosers.size() && is_ok(); ++index) {
      finish(*std::exchange(choosers[index], nullptr), plan_.requests[first + index]);
    }
  }

  void finish(Chooser& chooser, const Request& request) {
    chooser.run(kInfinity);
    if (!chooser.best().sampler && !chooser.best().is_impossible) chooser.go_to_extremes();
    if (chooser.best().is_impossible) return note_impossible();
    if (!chooser.best().sampler) return note_no_route(request.component);
    plan_.report.exact = plan_.report.exact && chooser.is_exact();
    log_decision(runtime_, "{} draws {} constraints", chooser.best().sampler->name,
                 request.component.constraint_count());
    add_sampler(request, chooser.take_sampler());
  }

  void note_impossible() { plan_.report = nothing_to_draw(scope_.counts_failures()); }

  void note_no_route(const Component& component) {
    plan_.report.status = SampleStatus::no_route;
    if (component.counts_failures()) {
      plan_.report.reason = "no exact route finishes: failures are too rare to wait for, and cannot be counted exactly";
      return;
    }
    plan_.report.reason = fmt::format(
        "no exact route finishes on a component of {} constraints: solutions are too rare to wait for, sweeps do not "
        "coalesce, it is too dense to repair, and it cannot be counted exactly{}",
        component.constraint_count(), demand_.approximate ? "; annealing finds no solution either" : "");
  }

  void add_sampler(const Request& request, Sampler sampler) {
    std::vector<std::string>& names = plan_.report.routes;
    if (is_ok() && std::ranges::find(names, sampler.name) == names.end()) names.emplace_back(sampler.name);
    sampler.request = &request;
    plan_.samplers.push_back(std::move(sampler));
  }

  // Also those that a sampler has left out, because it needs none of their constraints.
  void add_free_variables() {
    const std::size_t variables = prepared_.system().variables.size();
    std::vector<bool> is_wanted(variables, scope_.ids().size() == prepared_.component_count());
    StopPoll poll(runtime_);
    for (const Sampler& sampler : plan_.samplers) {
      for (const Variable variable : sampler.request->component.variables()) is_wanted[variable] = true;
    }
    for (const Sampler& sampler : plan_.samplers) {
      poll.add(sampler.layout->origins().size());
      for (const Variable variable : sampler.layout->origins()) is_wanted[variable] = false;
    }
    Buffer<Variable> free;
    for (const Variable variable : id_range(0, variables)) {
      poll.add(1);
      if (is_wanted[variable]) free.push_back(variable);
    }
    if (free.empty() && !plan_.samplers.empty()) return;
    const Request& request = add_request(Component::of_free(prepared_, std::move(free)));
    plan_.samplers.push_back(free_sampler(request, runtime_));
    plan_.samplers.back().request = &request;
    if (plan_.report.routes.empty()) plan_.report.routes.emplace_back(plan_.samplers.back().name);
  }

  const Component& scope_;
  Prepared& prepared_;
  const Demand& demand_;
  Runtime& runtime_;
  SamplingPlan plan_;
};

}  // namespace

SampleReport nothing_to_draw(bool fails) {
  SampleReport report;
  report.status = SampleStatus::no_solution;
  report.reason = fails ? "there is no failure of positive weight" : "there is no solution of positive weight";
  return report;
}

SamplingPlan make_plan(const Component& scope, const Demand& demand) { return Planner(scope, demand).run(); }

}  // namespace lllcount::samplers
