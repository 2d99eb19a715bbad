#include "samplers/plan.hpp"

#include <fmt/format.h>

#include <cmath>

#include "exact/exact.hpp"
#include "model/partition.hpp"
#include "runtime/stop_poll.hpp"
#include "samplers/contest.hpp"

namespace lllcount::samplers {
namespace {

// The constraints of one part.
struct Group {
  std::vector<ConstraintId> members;
  bool is_lump = false;  // Of small components that the exact counter finishes.
};

std::size_t count_literals(const System& system, std::span<const ConstraintId> members) {
  std::size_t literals = 0;
  for (const ConstraintId id : members) literals += system.scope(id).size();
  return literals;
}

bool is_counted_at_a_glance(const System& system, std::span<const ConstraintId> members, ExactCounter& counter) {
  if (members.size() == 1 && system.kind(members.front()) == Kind::nogood) return true;
  if (count_literals(system, members) > tuning::kSmallLiterals) return false;
  if (std::ranges::any_of(members, [&](ConstraintId id) { return system.kind(id) == Kind::oracle; })) return false;
  return counter.probability(system, {}, members, static_cast<std::uint64_t>(tuning::kGlance.at(members.size())))
      .has_value();
}

std::vector<Group> group_components(const System& system, const Partition& components, bool lumps, Runtime& runtime) {
  std::vector<std::uint8_t> is_small(components.count());
  runtime.for_each(Blocks(lumps ? components.count() : 0, 1024), [&](const Block& block) {
    ExactCounter counter(std::as_const(runtime));
    for (const ComponentId id : block.ids()) {
      is_small[id] = is_counted_at_a_glance(system, components.members(id), counter) ? 1 : 0;
    }
  });
  std::vector<Group> groups;
  Group lump{{}, true};
  std::size_t literals = 0;
  for (const ComponentId id : id_range(0, components.count())) {
    const std::span<const ConstraintId> members = components.members(id);
    if (is_small[id] == 0) {
      groups.push_back({{members.begin(), members.end()}});
      continue;
    }
    lump.members.insert(lump.members.end(), members.begin(), members.end());
    literals += count_literals(system, members);
    if (literals < tuning::kLumpLiterals) continue;
    groups.push_back(std::exchange(lump, {{}, true}));
    literals = 0;
  }
  if (!lump.members.empty()) groups.push_back(std::move(lump));
  return groups;
}

class Planner {
 public:
  Planner(const Indexed& source, bool fails, const Demand& demand, Runtime& runtime)
      : source_(source), fails_(fails), demand_(demand), runtime_(runtime) {}

  Plan run() && {
    const System& system = source_.system();
    if (fails_ && system.size() == 0) return {nothing_to_draw(fails_), {}, {}};
    const bool always_fails = fails_ && runtime_.any_of(Blocks(system.size(), 1U << 16U),
                                                        [&](ConstraintId id) { return system.scope(id).empty(); });
    if (!always_fails) divide();
    find_routes();
    if (plan_.report.status == SampleStatus::ok) add_free_variables();
    return std::move(plan_);
  }

 private:
  Order& add_order(Part part, bool is_lump) {
    const auto variables = static_cast<double>(source_.system().variables.size());
    const double most = std::clamp(std::floor(tuning::kValuesPerTask / (variables + 1)), 64.0, tuning::kMostPerTask);
    is_lump_.push_back(is_lump);
    return plan_.orders.emplace_back(Order{std::move(part), demand_, plan_.orders.size(),
                                           std::clamp(static_cast<double>(demand_.count), 1.0, most)});
  }

  // A failure is one of the whole instance, so it has a single part.
  void divide() {
    const Partition components = fails_ ? Partition() : Partition(source_, runtime_);
    if (fails_ || components.count() == 1) {
      add_order(whole_part(source_, fails_, runtime_), false);
      return;
    }
    const bool lumps =
        components.count() > tuning::kFewComponents && (demand_.only.empty() || demand_.only == "descent");
    const std::vector<Group> groups = group_components(source_.system(), components, lumps, runtime_);
    for (const Group& group : groups) add_order({}, group.is_lump);
    PartCutter cutter(source_.system());
    runtime_.for_each(groups.size(), [&](std::size_t index) {
      plan_.orders[index].part = cutter.cut(groups[index].members, runtime_);
    });
  }

  void find_routes() {
    std::vector<Finding> findings(plan_.orders.size());
    std::vector<std::unique_ptr<Contest>> contests(findings.size());
    std::atomic<std::size_t> begun = 0;
    runtime_.for_each(findings.size(), [&](std::size_t index) {
      runtime_.report("choosing routes", static_cast<double>(begun++) / static_cast<double>(findings.size()));
      const Order& order = plan_.orders[index];
      if (is_lump_[index]) findings[index] = descent(order, runtime_);
      if (findings[index].route || findings[index].is_impossible) return;
      contests[index] = std::make_unique<Contest>(order, runtime_);
      contests[index]->run(tuning::kSideBySide.at(order.part.system().size()));
      findings[index].is_impossible = contests[index]->best().is_impossible;
    });
    if (std::ranges::any_of(findings, &Finding::is_impossible)) return note_impossible();
    for (std::size_t index = 0; index < findings.size() && plan_.report.status == SampleStatus::ok; ++index) {
      if (contests[index]) {
        finish(*contests[index], plan_.orders[index].part);
        contests[index].reset();
      } else {
        add_route(std::move(*findings[index].route));
      }
    }
  }

  void finish(Contest& contest, const Part& part) {
    contest.run(kInfinity);
    if (!contest.best().route && !contest.best().is_impossible) contest.go_to_extremes();
    if (contest.best().is_impossible) return note_impossible();
    if (!contest.best().route) return note_no_route(part);
    plan_.report.exact = plan_.report.exact && contest.is_exact();
    add_route(contest.take_route());
  }

  void note_impossible() { plan_.report = nothing_to_draw(fails_); }

  void note_no_route(const Part& part) {
    plan_.report.status = SampleStatus::no_route;
    if (part.fails) {
      plan_.report.reason = "no exact route finishes: failures are too rare to wait for, and cannot be counted exactly";
      return;
    }
    plan_.report.reason = fmt::format(
        "no exact route finishes on a component of {} constraints: solutions are too rare to wait for, sweeps do not "
        "settle, it is too dense to repair, and it cannot be counted exactly{}",
        part.system().size(), demand_.approximate ? "; annealing finds no solution either" : "");
  }

  void add_route(Route route) {
    std::vector<std::string>& names = plan_.report.routes;
    if (std::ranges::find(names, route.name) == names.end()) names.emplace_back(route.name);
    plan_.routes.push_back(std::move(route));
  }

  // Also those that a route has left out, because it needs none of their constraints.
  void add_free_variables() {
    const Variables& variables = source_.system().variables;
    std::vector<bool> is_held(variables.size());
    for (const Route& route : plan_.routes) {
      for (const Variable origin : route.layout->origins()) is_held[origin] = true;
    }
    Buffer<Variable> origins;
    StopPoll poll(runtime_);
    for (const Variable variable : id_range(0, variables.size())) {
      poll.add(1);
      if (!is_held[variable]) origins.push_back(variable);
    }
    if (origins.empty() && !plan_.routes.empty()) return;
    plan_.routes.push_back(free_route(add_order(free_part(variables, std::move(origins), runtime_), false), runtime_));
    if (plan_.report.routes.empty()) plan_.report.routes.emplace_back(plan_.routes.back().name);
  }

  const Indexed& source_;
  bool fails_;
  const Demand& demand_;
  Runtime& runtime_;
  Plan plan_;
  std::vector<bool> is_lump_;  // For each order.
};

}  // namespace

SampleReport nothing_to_draw(bool fails) {
  SampleReport report;
  report.status = SampleStatus::no_solution;
  report.reason = fails ? "there is no failure of positive weight" : "there is no solution of positive weight";
  return report;
}

Plan make_plan(const Indexed& simplified, bool fails, const Demand& demand, Runtime& runtime) {
  return Planner(simplified, fails, demand, runtime).run();
}

}  // namespace lllcount::samplers
