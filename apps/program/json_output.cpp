#include <cmath>
#include <lllcount/count.hpp>
#include <nlohmann/json.hpp>

#include "program/output.hpp"

namespace lllcount::cli {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto kStatuses =
    std::to_array<Name<Status>>({{"ok", Status::ok}, {"partial", Status::partial}, {"unknown", Status::unknown}});

constexpr auto kGuarantees = std::to_array<Name<Guarantee>>({{"exact", Guarantee::exact},
                                                             {"certified", Guarantee::certified},
                                                             {"probabilistic", Guarantee::probabilistic},
                                                             {"none", Guarantee::none}});

// JSON has no infinite numbers.
Json number(double value) {
  if (std::isinf(value)) return value < 0 ? "-inf" : "inf";
  return value;
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json bounds(const Estimate& value) {
  Json object;
  object["estimate"] = number(value.estimate);
  object["lower"] = number(value.lower);
  object["upper"] = number(value.upper);
  return object;
}

Json instance(const Figures& figures, const Context& context) {
  Json object;
  object["variables"] = figures.variables;
  object["constraints"] = figures.constraints;
  object["components"] = figures.components;
  object["max_violation"] = number(figures.max_violation);
  object["max_degree"] = figures.max_degree;
  object["condition"] = number(figures.condition);
  object["load"] = number(figures.load);
  object["mass"] = number(figures.mass);
  object["degree_is_bound"] = figures.degree_is_bound;
  object["load_is_bound"] = figures.load_is_bound;
  object["weighted"] = context.weighted;
  object["counts_failures"] = context.counts_failures;
  object["top_event"] = context.top_event.empty() ? Json() : Json(context.top_event);
  return object;
}

Json verdict_of(const Report& report, const Options& options) {
  Json object;
  object["status"] = word_for(report.status, kStatuses);
  if (report.status != Status::ok) object["reason"] = report.reason;
  object["guarantee"] = word_for(report.guarantee, kGuarantees);
  object["estimate_is_proved"] = report.estimate_is_proved;
  object["rests_on_stated_bounds"] = report.rests_on_stated_bounds;
  object["method"] = word_for(report.method, kMethods);
  object["epsilon"] = options.epsilon;
  object["epsilon_reached"] = number(report.epsilon_reached);
  object["delta"] = options.delta;
  object["seed"] = options.seed;
  object["threads"] = report.threads;
  return object;
}

void add_figures_and_effort(Json& object, const Report& report, const Context& context) {
  object["instance"] = instance(report.figures, context);
  Json& work = object["work"];
  work["samples"] = report.effort.samples;
  work["terms"] = report.effort.terms;
  work["cache_hits"] = report.effort.cache_hits;
  work["cache_misses"] = report.effort.cache_misses;
  work["oracle_calls"] = report.effort.oracle_calls;
  Json& seconds = object["seconds"];
  seconds["read"] = context.read_seconds;
  seconds["analyze"] = report.effort.analyze_seconds;
  seconds["count"] = report.effort.count_seconds;
}

std::string finish(Json& object, const Context& context) {
  object["file"] = context.invocation.operands.front();
  object["warnings"] = context.warnings;
  object["version"] = version();
  // File names and quoted input need not be UTF-8.
  return object.dump(2, ' ', true, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string as_json(const Result& result, const Context& context) {
  Json object = verdict_of(result, context.invocation.options);
  object["quantity"] = word_for(result.quantity, kQuantities);
  object["ln_probability"] = bounds(result.ln_probability);
  object["failure_probability"] = bounds(result.failure_probability);
  object["log10_failure_probability"] = bounds(result.log10_failure_probability);
  object["log10_count"] = bounds(result.log10_count);
  object["count"] = or_null(result.exact_count);
  object["count_is_positive"] = or_null(result.count_is_positive);
  add_figures_and_effort(object, result, context);
  return finish(object, context);
}

std::string as_json(const Marginal& marginal, const Context& context) {
  Json object = verdict_of(marginal, context.invocation.options);
  object["constraint"] = or_null(context.invocation.constraint);
  object["probability"] = bounds(marginal.probability);
  object["log10_probability"] = bounds(marginal.log10_probability);
  add_figures_and_effort(object, marginal, context);
  return finish(object, context);
}

std::string as_json(const Inspection& inspection, const Context& context) {
  Json object;
  object["status"] = "ok";
  object["instance"] = instance(inspection.figures, context);
  object["has_witness"] = inspection.has_witness;
  object["elimination_width"] = inspection.elimination_width ? Json(*inspection.elimination_width) : Json();
  object["methods"] = Json::array();
  for (const Verdict& verdict : inspection.verdicts) {
    Json& entry = object["methods"].emplace_back();
    entry["method"] = word_for(verdict.method, kMethods);
    entry["applies"] = verdict.applies;
    entry["explanation"] = verdict.explanation;
  }
  object["obstacles"] = Json::array();
  for (const Obstacle& obstacle : inspection.obstacles) {
    Json& entry = object["obstacles"].emplace_back();
    entry["constraint"] = obstacle.constraint + 1;
    entry["violation_chance"] = number(obstacle.violation_chance);
    entry["neighbour_mass"] = number(obstacle.neighbour_mass);
  }
  return finish(object, context);
}

std::string unknown_as_json(const std::string& reason, const Context& context) {
  Json object;
  object["status"] = "unknown";
  object["reason"] = reason;
  return finish(object, context);
}

}  // namespace lllcount::cli
