#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>
#include <lllcount/count.hpp>
#include <nlohmann/json.hpp>

#include "program/chance_text.hpp"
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

constexpr auto kSampleStatuses = std::to_array<Name<SampleStatus>>({{"ok", SampleStatus::ok},
                                                                    {"no_solution", SampleStatus::no_solution},
                                                                    {"no_route", SampleStatus::no_route},
                                                                    {"stopped", SampleStatus::stopped}});

// JSON has no infinite numbers.
Json number(double value) {
  if (std::isinf(value)) return value < 0 ? "-inf" : "inf";
  return value;
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json name_or_null(std::string_view name) { return name.empty() ? Json() : Json(name); }

// File names and quoted input need not be UTF-8.
std::string dump(const Json& json) { return json.dump(2, ' ', true, Json::error_handler_t::replace); }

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
  object["weighted"] = context.weighted();
  object["counts_failures"] = context.counts_failures();
  object["top_event"] = name_or_null(context.top_event());
  return object;
}

Json verdict_of(const Report& report, const Options& options) {
  Json object;
  object["status"] = word_for(report.status, kStatuses);
  if (report.status != Status::ok) object["reason"] = report.reason;
  if (!report.note.empty()) object["note"] = report.note;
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
  Json& assumptions = object["assumptions"] = Json::array();
  for (const Setting setting : context.assumptions) {
    assumptions.push_back({{"variable", setting.variable + 1}, {"value", setting.value}});
  }
  object["file"] = context.invocation.operands.front();
  object["warnings"] = context.warnings;
  object["version"] = version();
  return dump(object) + '\n';
}

// Ends a list that was written as an object's first field, and adds the fields of `object`.
std::string finish_after_list(Json& object, const Context& context) {
  return "\n  ]," + finish(object, context).substr(1);
}

// As a tree of Json values, a million of these would take gigabytes.
void append_marginal(std::string& text, const VariableMarginal& marginal, const Instance& instance,
                     ChanceText& chances) {
  const std::string_view name = instance.variable_name(marginal.variable);
  fmt::memory_buffer entry;
  fmt::format_to(fmt::appender(entry), FMT_COMPILE(R"({{"variable": {}, "name": {}, "values": [)"),
                 marginal.variable + 1, name.empty() ? "null" : dump(Json(name)));
  text.append(entry.data(), entry.size());
  for (const Estimate& value : marginal.values) {
    if (&value != marginal.values.data()) text += ", ";
    text += chances.of(value, [&](char* out) {
      return fmt::format_to(out, FMT_COMPILE(R"({{"estimate": {}, "lower": {}, "upper": {}}})"), value.estimate,
                            value.lower, value.upper);
    });
  }
  text += "]}";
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

std::string as_json(const VariableMarginals& marginals, const Context& context) {
  std::string text = "{\n  \"variables\": [";
  ChanceText chances;
  for (const VariableMarginal& marginal : marginals.variables) {
    text += &marginal == marginals.variables.data() ? "\n    " : ",\n    ";
    append_marginal(text, marginal, *context.instance, chances);
    if (context.spill != nullptr) context.spill(text);
  }
  Json object = verdict_of(marginals, context.invocation.options);
  add_figures_and_effort(object, marginals, context);
  text += finish_after_list(object, context);
  return text;
}

std::string as_json(const SampleReport& report, const Context& context) {
  Json object;
  object["status"] = word_for(report.status, kSampleStatuses);
  if (report.status != SampleStatus::ok) object["reason"] = report.reason;
  object["exact"] = report.exact;
  object["drawn"] = report.drawn;
  object["routes"] = report.routes;
  object["seed"] = context.invocation.options.seed;
  Json& names = object["names"];
  for (Variable event = 0; !context.top_event().empty() && event < context.instance->variable_count(); ++event) {
    names.push_back(context.instance->variable_name(event));
  }
  return std::string(report.drawn == 0 ? kBeforeJsonDraws : "") + finish_after_list(object, context);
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
