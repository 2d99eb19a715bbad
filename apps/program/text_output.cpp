// What `count` and `marginal --constraint` print.

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "program/numbers.hpp"
#include "program/summary.hpp"

namespace lllcount::cli {
namespace {

// A value and its bounds, from their logarithms. `to_log10` changes the base.
std::string value_of(const Estimate& logarithm, const Report& report, long double to_log10 = 1) {
  const long double lower = logarithm.lower * to_log10;
  const long double upper = logarithm.upper * to_log10;
  const int digits = telling_digits(lower, upper);
  if (report.guarantee == Guarantee::exact) {
    // The last digits that tell the bounds apart are rounding noise.
    return power_of_ten(logarithm.estimate * to_log10, std::max(digits - 2, 3), Rounding::nearest);
  }
  std::string range = fmt::format("between {} and {}", power_of_ten(lower, digits, Rounding::down),
                                  power_of_ten(upper, digits, Rounding::up));
  if (report.status == Status::unknown) return range;
  return fmt::format("about {}{}, {}", power_of_ten(logarithm.estimate * to_log10, digits, Rounding::nearest),
                     report.estimate_is_proved ? "" : " (unproved)", range);
}

// A printed value, and how far its estimate may be from the truth.
struct Subject {
  std::string_view name;
  double error;
};

// The relative error that a value's own bounds support. It can exceed epsilon_reached, which leaves out the rounding
// of a large logarithm, and speaks of one quantity only.
double error_of(const Estimate& logarithm, double to_ln = std::numbers::ln10) {
  if (logarithm.lower == logarithm.upper) return 0;
  if (std::isinf(logarithm.lower) || std::isinf(logarithm.upper)) return 1;
  return std::max(std::expm1((logarithm.estimate - logarithm.lower) * to_ln),
                  -std::expm1((logarithm.estimate - logarithm.upper) * to_ln));
}

std::string accuracy_of(const Subject& subject, const Options& options) {
  constexpr double kFinestPrinted = 1e-10;
  if (!(subject.error < 1)) return "";
  // Rounding up must not make an accuracy that was reached look missed.
  const bool as_asked = subject.error <= options.epsilon && subject.error > 0.9 * options.epsilon;
  const std::string percent = as_asked ? fmt::format("{:.12g}", 100 * options.epsilon)
                                       : power_of_ten(std::log10(100.0L * subject.error), 2, Rounding::up);
  return fmt::format(", and {} is within {}% of the truth{}", subject.name, percent,
                     subject.error < kFinestPrinted ? " before it is rounded for print" : "");
}

// What P and 1 - P are called.
std::pair<std::string_view, std::string_view> chance_labels(const Context& context) {
  if (!context.top_event().empty()) return {"P(not top)", "P(top event)"};
  if (context.counts_failures()) return {"P(DNF false)", "P(DNF true)"};
  return {"P(all hold)", "P(some fail)"};
}

void add_values(Summary& summary, const Result& result, const Context& context) {
  constexpr std::size_t kLongestCount = 60;
  const bool shows_count = context.top_event().empty();  // A fault tree's total weight is its top event's probability.
  const bool in_full = result.exact_count && result.exact_count->size() <= kLongestCount;
  if (shows_count) {
    summary.add(context.weighted() ? "total weight" : "count",
                in_full ? *result.exact_count : value_of(result.log10_count, result));
  }
  const auto [holds, fails] = chance_labels(context);
  summary.add(holds, value_of(result.ln_probability, result, std::numbers::log10e_v<long double>));
  summary.add(fails, value_of(result.log10_failure_probability, result));
  const Options& options = context.invocation.options;
  const bool on_failure = result.quantity == Quantity::failure;
  const Subject chance = on_failure ? Subject{fails, error_of(result.log10_failure_probability)}
                                    : Subject{holds, error_of(result.ln_probability, 1)};
  const Subject count{context.weighted() ? "the total weight" : "the count", error_of(result.log10_count)};
  const bool only_chance_is_accurate = chance.error <= options.epsilon && count.error > options.epsilon;
  const bool on_count = shows_count && on_failure == context.counts_failures() && !only_chance_is_accurate;
  summary.add("guarantee", guarantee_of(result, options, accuracy_of(on_count ? count : chance, options)));
}

std::string_view satisfiability(const Result& result) {
  if (result.status == Status::unknown || !result.count_is_positive) return "UNKNOWN";
  return *result.count_is_positive ? "SATISFIABLE" : "UNSATISFIABLE";
}

bool count_is_as_accurate_as_asked(const Result& result, const Options& options) {
  return result.status == Status::ok && error_of(result.log10_count) <= options.epsilon;
}

std::string solution_line(const Result& result, const Options& options) {
  const double log10 = result.log10_count.estimate;
  if (result.exact_count) return "exact arb int " + *result.exact_count;
  if (result.guarantee != Guarantee::exact) {
    return fmt::format("{} double log10 {}", count_is_as_accurate_as_asked(result, options) ? "approx" : "heuristic",
                       log10);
  }
  if (std::isfinite(log10) && std::abs(log10) > 300) return fmt::format("exact double log10 {}", log10);
  return fmt::format("exact double prec-sci {:.12e}", std::pow(10.0, log10));
}

// The result lines of the Model Counting Competition.
std::string competition_lines(const Result& result, const Context& context) {
  std::string lines = fmt::format("s {}\n", satisfiability(result));
  if (context.was_read()) lines += fmt::format("c s type {}\n", context.instance->competition_type());
  if (result.status == Status::unknown) return lines;
  return lines + fmt::format("c s log10-estimate {}\nc s {}\n", result.log10_count.estimate,
                             solution_line(result, context.invocation.options));
}

}  // namespace

std::string as_text(const Result& result, const Context& context) {
  Summary summary{"c o "};
  if (context.in_detail()) {
    add_instance(summary, result.figures, context);
    add_effort(summary, result, context);
    add_values(summary, result, context);
  }
  add_caveats(summary, result, context.invocation.quiet);
  return summary.text + competition_lines(result, context);
}

std::string as_text(const Marginal& marginal, const Context& context) {
  const Invocation& invocation = context.invocation;
  Summary summary{""};
  if (context.in_detail()) {
    add_instance(summary, marginal.figures, context);
    add_effort(summary, marginal, context);
    summary.add("question", fmt::format("the chance that constraint {} is violated, given that all the others hold",
                                        invocation.constraint.value_or(0)));
  }
  summary.add("marginal", value_of(marginal.log10_probability, marginal));
  if (context.in_detail()) {
    const Subject subject{"the marginal", error_of(marginal.log10_probability)};
    summary.add("guarantee", guarantee_of(marginal, invocation.options, accuracy_of(subject, invocation.options)));
  }
  add_caveats(summary, marginal, invocation.quiet);
  return summary.text;
}

}  // namespace lllcount::cli
