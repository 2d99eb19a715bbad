// The lines that `sample` prints around its draws.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "program/naming.hpp"
#include "program/summary.hpp"

namespace lllcount::cli {

std::string text_before_draws(bool exact, const Context& context) {
  Summary summary{"c o "};
  const Instance& instance = *context.instance;
  if (context.in_detail()) {
    add_instance(summary, {instance.variable_count(), instance.constraint_count()}, context);
    for (Variable event = 0; !context.top_event().empty() && event < instance.variable_count(); ++event) {
      summary.add(fmt::format("event {}", event + 1), label_of(instance, event));
    }
  }
  if (!exact) summary.add("approximate", "no guarantee: nothing is proved about the distribution of these draws");
  return summary.text;
}

std::string as_text(const SampleReport& report, const Context& context) {
  Summary summary{"c o "};
  if (context.in_detail() && report.drawn > 0) {
    std::string drawn = counted(report.drawn, context.counts_failures() ? "failure" : "solution");
    if (!report.routes.empty()) drawn += fmt::format(", by {}", fmt::join(report.routes, " and "));
    summary.add("drawn", drawn);
    if (report.exact) summary.add("guarantee", "exact: the draws are independent, and in proportion to the weights");
  }
  switch (report.status) {
    case SampleStatus::ok:
      break;
    case SampleStatus::no_solution:
      summary.add("no solution", report.reason);
      return summary.text + "s UNSATISFIABLE\n";
    case SampleStatus::no_route:
      summary.add(context.invocation.approximate ? "no route" : "no exact route", report.reason);
      if (!context.invocation.approximate) summary.add("try", "--approximate, for draws with no guarantee");
      break;
    case SampleStatus::stopped:
      summary.add("not finished", report.reason);
      break;
  }
  return summary.text;
}

}  // namespace lllcount::cli
