#include "program/answers.hpp"

#include <tbb/info.h>

#include <limits>

namespace lllcount::cli {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr Estimate kAnyChance{0, 0, 1};
constexpr Estimate kAnyLogChance{0, -kInfinity, 0};

Report empty_report(const std::string& reason, const Context& context) {
  Report report;
  report.reason = reason;
  const unsigned threads = context.invocation.options.resources.threads;
  report.threads = threads > 0 ? threads : static_cast<unsigned>(tbb::info::default_concurrency());
  if (context.was_read()) report.figures = {context.instance->variable_count(), context.instance->constraint_count()};
  return report;
}

}  // namespace

Outcome outcome_without_answer(const std::string& reason, const Context& context) {
  const Invocation& invocation = context.invocation;
  if (invocation.command == Command::inspect) {
    if (invocation.json) return {ExitCode::not_reached, unknown_as_json(reason, context)};
    return {ExitCode::not_reached, "", "lllcount: " + reason};
  }
  const Report nothing = empty_report(reason, context);
  if (invocation.variable) return outcome_of(VariableMarginals{nothing, {}}, context);
  if (invocation.constraint) return outcome_of(Marginal{nothing, kAnyChance, kAnyLogChance}, context);
  const Quantity usual = context.counts_failures() ? Quantity::failure : Quantity::solutions;
  return outcome_of(Result{nothing, invocation.options.quantity.value_or(usual), kAnyLogChance, kAnyChance,
                           kAnyLogChance, Estimate{0, -kInfinity, kInfinity}, std::nullopt, std::nullopt},
                    context);
}

}  // namespace lllcount::cli
